"""What --explain prints for people."""

from pps.cli.tables import plain, print_table
from pps.estimates.explain import NOTE, Explanation, leaders

_MOST_ROWS = 10


def print_explanation(explanation: Explanation) -> None:
    rankings = {name: ranking for name, ranking in explanation.items() if ranking}
    for name, ranking in rankings.items():
        first, rest = leaders(ranking, _MOST_ROWS)
        print()
        if not first:
            print(f"No parameter was seen to move {plain(name)}.")
            continue
        rows = [[each.parameter, f"{each.share:.1%}", each.at_min, each.at_max] for each in first]
        if rest:
            rows.append([f"{len(rest):,} more", f"{sum(each.share for each in rest):.1%}", "", ""])
        print_table(["parameter", f"share of {name}", "for the least", "for the greatest"], rows, "<><<")
    if rankings:
        print(f"\n{NOTE}")
