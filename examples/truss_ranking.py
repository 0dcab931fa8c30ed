"""Which tolerance is worth tightening? Ranks the parameters of the braced frame, and draws the ranking."""

from pathlib import Path

from tiehull import System, hull, plots

result = hull(System.load(Path(__file__).with_name("truss.toml")))
print(f"tension in the diagonal: {result['N14'].outer:.5} N")

for influence in result.explain()["N14"][:3]:
    print(f"{influence.parameter}: about {influence.share:.0%} of the width; {influence.at_max} for the most tension")

plots.tornado(result, "N14").figure.savefig("truss_ranking.png")
