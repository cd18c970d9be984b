"""Ages that stand for more than they say: the first ages of groups, and a last age that is open."""

from itertools import pairwise

from popest.ingest.advice import settle
from popest.ingest.aggregates.table import Dimension, Table
from popest.ingest.values.ages import bounds, level_of
from popest.quoting import Sql, identifier, literal

_YOUNGEST_OPEN = 60
_FEWEST_IN_OPEN = 10  # Among fewer, twice as many is common by chance


def widen_ages(table: Table, dimension: Dimension) -> None:
    """Give such ages their true levels, in the table's rows and in the dimension."""
    spans = {level.value: own for level in dimension.levels if (own := bounds(level.value))}
    singles = sorted(first for first, last in spans.values() if first == last)
    opens = [first for first, last in spans.values() if last is None]
    stated = {lv.value for lv in dimension.levels if table.stated(dimension, lv.label) is not None}
    if not singles or str(singles[-1]) in stated:
        return
    last, has_groups = singles[-1], len(spans) > len(singles) + len(opens)
    is_last = (
        all(first < last for first, _ in spans.values() if first != last) and last not in opens
    )
    if not has_groups and not table.has("triangle") and _start_groups(singles):
        ends = {
            first: 0 if first == 0 and 1 in singles else first // 5 * 5 + 4 for first in singles
        }
        is_open = is_last and (singles[0] == 0 or last >= _YOUNGEST_OPEN)
        levels = {str(a): level_of(a, None if is_open and a == last else ends[a]) for a in singles}
        finding = "the ages run in steps of five, and are read as the first ages of groups"
        finding += f", of which {last} is open" * is_open
    elif is_last and _YOUNGEST_OPEN <= last < 100 and _is_open(table, dimension, spans, last):
        levels = {str(last): f"{last}+"}
        finding = f"the last age, {last}, is read as {last} and over, as it holds so many or follows a group"
    else:
        return
    labels = {level.value: level.label for level in dimension.levels}
    key = f"values.{dimension.name}"
    table.warnings.append(
        f'{table.label}, column "{dimension.header}": {finding}.'
        + settle(
            table.request,
            ({key: {new: [labels[old]] for old, new in levels.items()}}, "If that is right"),
            ({key: {str(last): [labels[str(last)]]}}, "If each is a single age"),
        )
    )
    name = identifier(dimension.name)
    cases = " ".join(f"WHEN {literal(old)} THEN {literal(new)}" for old, new in levels.items())
    table.rows = Sql(
        f"(SELECT * REPLACE (CASE {name} {cases} ELSE {name} END AS {name}) FROM {table.rows})"
    )
    for level in dimension.levels:
        if level.value in levels:
            level.key = level.value = levels[level.value]


def _start_groups(ages: list[int]) -> bool:
    """0, 5, 10 or 0, 1, 5, 10. A table that leaves out empty groups needs more of them to show it."""
    starts = [age for age in ages if age != 1]
    steps = [later - earlier for earlier, later in pairwise(starts)]
    if any(age % 5 for age in starts):
        return False
    return (starts[:3] == [0, 5, 10] or steps.count(5) > 3) and 2 * steps.count(5) > len(steps)


def _is_open(
    table: Table, dimension: Dimension, spans: dict[str, tuple[int, int | None]], last: int
) -> bool:
    if str(last - 1) not in spans:
        return any(end == last - 1 for _, end in spans.values())
    if len(spans) < 3 and table.request.config.kind == "components":  # Two rows are no table by age
        return False
    name = identifier(dimension.name)
    persons = " + ".join(f"abs(coalesce({identifier(measure)}, 0))" for measure in table.measures)
    [(oldest, before)] = table.fetch(
        f"SELECT sum({persons}) FILTER ({name} = '{last}'), "
        f"sum({persons}) FILTER ({name} = '{last - 1}') FROM {table.rows}"
    )
    return bool(oldest > 2 * before and oldest >= _FEWEST_IN_OPEN)
