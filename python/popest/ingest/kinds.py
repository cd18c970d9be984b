"""The kinds of source, and the columns of each."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Column:
    type: str = "text"  # A key of SQL_TYPES
    required: bool = True  # The file must have the column
    nullable: bool = False  # A row may leave it empty
    choices: tuple[str, ...] = ()

    @property
    def expected(self) -> str:
        return f"one of {', '.join(self.choices)}" if self.choices else _EXPECTED[self.type]


SQL_TYPES = {
    "text": "VARCHAR",
    "id": "VARCHAR",
    "code": "VARCHAR",
    "part": "VARCHAR",  # A code that may not be a total
    "category": "VARCHAR",
    "country": "VARCHAR",
    "choice": "VARCHAR",
    "boolean": "BOOLEAN",
    "date": "DATE",
    "timestamp": "TIMESTAMP",
    "year": "INTEGER",
    "age": "INTEGER",
    "age_group": "VARCHAR",
    "count": "DOUBLE",
    "rate": "DOUBLE",
    "share": "DOUBLE",
}

_EXPECTED = {
    "text": "text",
    "id": "an identifier",
    "code": "a code",
    "country": "a country",
    "category": "a single category: a total row would count its people twice",
    "part": "a single place: a total row would count its people twice",
    "date": "a date such as 2019-12-31",
    "timestamp": "a date or a time such as 2019-12-31 23:59:00",
    "year": "a year such as 2019",
    "age": "an age in whole years from 0 to 130, or 100+",
    "age_group": "an age group such as 20-24, 70+ or total",
    "count": "a count: a number that is not negative",
    "rate": "a rate: a number that is not negative",
    "share": "a share above 0 and at most 2, such as 0.97",
}


@dataclass(frozen=True)
class Kind:
    columns: dict[str, Column]
    holds_persons: bool = False
    takes_other_columns: bool = False
    # Two dates, of which the second cannot be the earlier.
    in_order: tuple[str, str] | None = None
    measure: str | None = None  # The column that the cells of a wide table go into

    def column(self, name: str) -> Column:
        return self.columns.get(name, _optional(TEXT if self.holds_persons else CATEGORY))


def _nullable(column: Column) -> Column:
    return replace(column, nullable=True)


def _optional(column: Column) -> Column:
    return replace(column, required=False, nullable=True)


def _omissible(column: Column) -> Column:
    """A column that may be absent, but has no gaps where it is present."""
    return replace(column, required=False)


def _choice(*choices: str) -> Column:
    return Column("choice", choices=choices)


TEXT = Column()
ID = Column("id")
CODE = Column("code")
CATEGORY = Column("category")
PART = Column("part")
DATE = Column("date")
YEAR = Column("year")
AGE = Column("age")
COUNT = Column("count")
COUNTRY = Column("country")
BOOLEAN = Column("boolean", choices=("true", "false"))
SEX = _choice("F", "M")
AREA = _choice("urban", "rural", "all")

COMPONENTS = ("births", "deaths", "immigrants", "emigrants", "arrivals", "departures")

KINDS = {
    "crossings": Kind(
        {
            "person_id": ID,
            "crossed_at": Column("timestamp"),
            "direction": _choice("in", "out"),
            "birth_date": _nullable(DATE),
            "sex": _nullable(SEX),
            "citizenship": _optional(COUNTRY),
            "locality_id": _optional(CODE),
        },
        holds_persons=True,
        in_order=("birth_date", "crossed_at"),
    ),
    "localities": Kind(
        {
            "locality_id": CODE,
            "district_id": CODE,
            "area": _omissible(AREA),
            "excluded": _optional(BOOLEAN),
            "locality_name": _optional(TEXT),
            "district_name": _optional(TEXT),
        }
    ),
    "base_population": Kind(
        {
            "district_id": PART,
            "area": _omissible(AREA),
            "sex": SEX,
            "age": AGE,
            "population": COUNT,
            "coverage": _optional(Column("share")),
        },
        measure="population",
    ),
    "births": Kind(
        {
            "born_on": DATE,
            "sex": _nullable(SEX),
            "locality_id": _nullable(CODE),
            "registration": _optional(_choice("ordinary", "transcribed")),
            "born_abroad": _optional(BOOLEAN),
        },
        holds_persons=True,
    ),
    "deaths": Kind(
        {
            "died_on": DATE,
            "birth_date": _nullable(DATE),
            "sex": _nullable(SEX),
            "locality_id": _nullable(CODE),
        },
        holds_persons=True,
        in_order=("birth_date", "died_on"),
    ),
    "internal_migration": Kind(
        {
            "year": YEAR,
            "flow": _choice("arrivals", "departures"),
            "district_id": CODE,
            "area": _omissible(_choice(*AREA.choices, "total")),
            "sex": _choice(*SEX.choices, "total"),
            "age_group": Column("age_group"),
            "count": COUNT,
            "other_district_id": _optional(CODE),
        },
        measure="count",
    ),
    "fertility_rates": Kind(
        {"year": YEAR, "age_group": Column("age_group"), "rate": Column("rate")}, measure="rate"
    ),
    "components": Kind(
        {
            "year": YEAR,
            "district_id": PART,
            "area": _omissible(AREA),
            "sex": SEX,
            "age": AGE,
            **dict.fromkeys(COMPONENTS, _optional(COUNT)),
        }
    ),
    "register": Kind(
        {
            "record_id": _optional(ID),
            "person_id": _optional(ID),
            "national_id": _optional(ID),
            "given_name": _optional(TEXT),
            "family_name": _optional(TEXT),
            "birth_date": _optional(DATE),
            "sex": _optional(SEX),
            "citizenship": _optional(COUNTRY),
            "region": _optional(CATEGORY),
            "valid_from": _optional(DATE),
            "valid_to": _optional(DATE),
        },
        holds_persons=True,
        takes_other_columns=True,
        in_order=("valid_from", "valid_to"),
    ),
    "link_decisions": Kind(
        {
            "register_1": TEXT,
            "record_id_1": ID,
            "register_2": TEXT,
            "record_id_2": ID,
            "decision": _nullable(TEXT),
        },
        holds_persons=True,
    ),
    "counts": Kind(
        {
            "year": _omissible(YEAR),
            **dict.fromkeys(("count", "apprehended", "police", "registered"), _omissible(COUNT)),
        },
        measure="count",
        takes_other_columns=True,
    ),
}
