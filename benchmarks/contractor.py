"""Hladík's contractor on his random family, with rules S1 to S4: the per cent of the untied hull's volume cut off.

His figures are those of his Table I, from MATLAB on a 2.2 GHz Athlon. `tiehull reproduce hladik` has Table II as well.
"""

from tiehull.reproduce.hladik import RULES, TABLES, random_runs

RUNS = {5: 100, 10: 50, 25: 3}


def run() -> list[dict]:
    rows = []
    for n, count in RUNS.items():
        for R, ((seconds, _, cut_off), _) in TABLES[n].items():
            ours = random_runs(n, R, RULES["I"], count)
            rows.append(
                {
                    "n": n,
                    "R": R,
                    "runs": count,
                    "cut off": ours.from_hull.mean(),
                    "standard error": ours.from_hull.std(ddof=1) / count**0.5,
                    "his": cut_off,
                    "by the tied hull": ours.best.mean(),
                    "seconds": ours.seconds.mean(),
                    "his seconds": float(seconds),
                }
            )
    return rows
