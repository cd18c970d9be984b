"""Synthetic travellers of 2017 to 2021, unlike the demo's, and faults in their records."""

from dataclasses import dataclass, replace

import duckdb
import numpy as np

DAYS = 1826
KINDS = {  # Each kind's share of the travellers
    "holidaymaker": 0.27,
    "one-time visitor": 0.33,
    "repeat visitor": 0.05,
    "seasonal worker": 0.09,
    "commuter": 0.01,
    "emigrant": 0.125,
    "immigrant": 0.125,
}
CITIZENS = ("holidaymaker", "seasonal worker", "commuter", "emigrant", "immigrant")


@dataclass(frozen=True)
class Border:
    """One item of each array for each crossing."""

    person: np.ndarray
    day: np.ndarray  # From 1 January 2017, with a fraction
    is_entry: np.ndarray
    kind: np.ndarray
    group: np.ndarray  # Stands for a birth date and a sex
    is_second_passport: np.ndarray

    def without(self, is_lost):
        return Border(*(values[~is_lost] for values in vars(self).values()))

    def losing(self, entries, exits, seed=0):
        draws = np.random.default_rng([seed, 1]).random(len(self.day))
        return self.without(draws < np.where(self.is_entry, entries, exits))

    def with_second_passports(self, holders=0.1, use=0.3, seed=0):
        random = np.random.default_rng([seed, 2])
        holds = (random.random(self.person.max() + 1) < holders)[self.person]
        shows = holds & np.isin(self.kind, CITIZENS) & (random.random(len(self.day)) < use)
        return replace(self, is_second_passport=shows)

    def write(self, path, *, has_times=True, second_citizenship="MDA"):
        with duckdb.connect() as db:
            db.register("border", {**vars(self), "kind": np.isin(self.kind, CITIZENS)})
            db.sql(
                f"""
                SELECT
                    if(is_second_passport, 'R', 'M') || person AS person_id,
                    (TIMESTAMP '2017-01-01' + to_seconds(floor(day * 86400)))
                        ::{"TIMESTAMP" if has_times else "DATE"} AS crossed_at,
                    if(is_entry, 'in', 'out') AS direction,
                    DATE '1950-01-01' + ("group" // 2 * 7919 % 20011)::INTEGER AS birth_date,
                    if("group" % 2 = 0, 'F', 'M') AS sex,
                    CASE WHEN is_second_passport THEN '{second_citizenship}'
                        WHEN kind THEN 'MDA' ELSE 'UKR' END AS citizenship
                FROM border
                """
            ).write_parquet(str(path))

    def aliases(self):
        holders = np.unique(self.person[self.is_second_passport])
        return "alias,person_id\n" + "".join(f"R{person},M{person}\n" for person in holders)


def _trips(random, start, end, between, length):
    """The days on which trips begin and end. `between` and `length` are means."""
    count = int((end - start) / between * 2) + 3
    spans = [random.exponential(between, count), random.gamma(1.5, length / 1.5, count)]
    days = start + np.cumsum(np.column_stack(spans) + 0.01).reshape(-1, 2)
    return days[days[:, 1] < end].ravel()


def _itinerary(random, kind):
    """The days of the crossings, and whether the first is an entry."""
    start, end = -400, DAYS + 400
    if kind == "holidaymaker":
        return _trips(random, start, end, random.uniform(120, 600), 10), False
    if kind == "one-time visitor":
        return random.uniform(-20, DAYS) + np.array([0, random.exponential(8) + 0.01]), True
    if kind == "repeat visitor":
        return _trips(random, start, end, 250, 6), True
    if kind == "commuter":
        first = random.uniform(start, DAYS)
        return _trips(random, first, first + random.uniform(200, 900), 10, 1.5), False
    if kind == "seasonal worker":
        leaves = 365 * np.arange(-1, 6) + random.uniform(40, 160) + random.normal(0, 12, 7)
        returns = leaves + random.uniform(80, 230) + random.normal(0, 10, 7)
        return np.column_stack([leaves, returns]).ravel(), False
    moves = random.uniform(0, DAYS)
    before = _trips(random, start, moves, 500, 10)
    visits = _trips(random, moves, end, random.uniform(150, 700), 14)
    return np.concatenate([before, [moves], visits]), kind == "immigrant"


def draw_border(persons, seed, group_size=100):
    """`group_size` persons share each birth date and sex."""
    random = np.random.default_rng(seed)
    kinds = random.choice(list(KINDS), persons, p=list(KINDS.values()))
    days, enters_first = zip(*(_itinerary(random, kind) for kind in kinds), strict=True)
    person = np.repeat(np.arange(persons), list(map(len, days)))
    steps = np.concatenate([np.arange(len(own)) for own in days])
    border = Border(
        person,
        np.concatenate(days),
        (steps % 2 == 0) == np.array(enters_first)[person],
        kinds[person],
        person // group_size,
        np.zeros(len(person), bool),
    )
    return border.without((border.day < 0) | (border.day >= DAYS))


def with_border(project, border, *, has_aliases=False, **options):
    border.write(project.folder / "crossings.parquet", **options)
    project.file("crossings", "crossings.parquet")
    return project.source("aliases", border.aliases()) if has_aliases else project


def flows(project, year=2019):
    """Immigrants, emigrants and net migration, each with its lower and upper limit."""
    figures = ("immigrants", "emigrants", "net_migration")
    columns = ", ".join(f"[{name}, {name}_lower, {name}_upper]" for name in figures)
    return project.rows(f"SELECT {columns} FROM marts.migration_totals WHERE year = {year}")[0]
