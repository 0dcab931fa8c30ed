"""An explanation, for people."""

from gauss.common.text_tables import paragraphs, plain, table_text
from pps.estimates.explain import NOTE, Explanation, Influence, leaders

_MOST_ROWS = 10


def explanation_text(explanation: Explanation) -> str:
    tables = [_ranking_text(name, ranking) for name, ranking in explanation.items() if ranking]
    if not tables:
        return "There is no ranking: it needs finite bounds, and parameters that vary."
    return paragraphs(*tables, NOTE)


def _ranking_text(name: str, ranking: tuple[Influence, ...]) -> str:
    first, rest = leaders(ranking, _MOST_ROWS)
    if not first:
        return f"No parameter was seen to move {plain(name)}."
    rows = [[each.parameter, f"{each.share:.1%}", each.at_min, each.at_max] for each in first]
    if rest:
        rows.append([f"{len(rest):,} more", f"{sum(each.share for each in rest):.1%}", "", ""])
    return table_text(["parameter", f"share of {name}", "for the least", "for the greatest"], rows, "<><<")
