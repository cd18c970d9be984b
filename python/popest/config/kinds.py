"""The kinds of source, and the columns of each."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Column:
    type: str = "text"  # A key of _TYPES
    required: bool = True  # The file must have the column
    nullable: bool = False  # A row may leave it empty
    choices: tuple[str, ...] = ()
    is_dimension: bool = False  # It divides a table's counts, and may have totals among its levels
    is_lenient: bool = False  # A date that is partial or impossible does not cost its row

    @property
    def sql_type(self) -> str:
        return _TYPES[self.type][0]

    @property
    def expected(self) -> str:
        return f"one of {', '.join(self.choices)}" if self.choices else _TYPES[self.type][1]


# Each type of column, with its type in SQL and what a message says that its values must be.
# An age is held as 5, 5-9 or 85+, and a year of birth as 1990, or as 1920- for that and earlier.
_TYPES = {
    "text": ("VARCHAR", "text"),
    "id": ("VARCHAR", "an identifier"),
    "code": ("VARCHAR", "a code"),
    "category": ("VARCHAR", "a single category: a total row would count its people twice"),
    "country": ("VARCHAR", "a country"),
    "choice": ("VARCHAR", ""),  # Messages list the choices instead
    "boolean": ("BOOLEAN", ""),
    "date": ("DATE", "a date such as 2019-12-31"),
    "timestamp": ("TIMESTAMP", "a date or a time such as 2019-12-31 23:59:00"),
    "year": ("INTEGER", "a year such as 2019"),
    "age": ("VARCHAR", "an age from 0 to 130, or an age group such as 20-24 or 85+"),
    "birth_year": ("VARCHAR", "a year of birth such as 1990"),
    "count": ("DOUBLE", "a count: a number that is not negative"),
    "signed": ("DOUBLE", "a number"),
    "rate": ("DOUBLE", "a rate: a number that is not negative"),
    "share": ("DOUBLE", "a share above 0 and at most 2, such as 0.97"),
}

# The special levels of an aggregated table's dimensions, and the year of a total over all years.
TOTAL_LEVEL = "total"
UNKNOWN_LEVEL = "unknown"
UNREAD_LEVEL = "?"  # An unknown label. Its figures may yet show that it is a total
ALL_YEARS = 0


@dataclass(frozen=True)
class Kind:
    columns: dict[str, Column]
    holds_persons: bool = False
    takes_other_columns: bool = False
    # Two dates, of which the second cannot be the earlier.
    in_order: tuple[str, str] | None = None
    measure: str | None = None  # The column that the cells of a wide table or a cube go into
    period: str | None = None  # The column that gives the period which a file covers

    def column(self, name: str) -> Column:
        return self.columns.get(name, _optional(TEXT if self.holds_persons else CATEGORY))

    @property
    def measures(self) -> list[str]:
        """The columns of figures. Only an aggregated table has any."""
        return [name for name, c in self.columns.items() if c.type in ("count", "signed", "rate")]

    @property
    def is_demographic(self) -> bool:
        """Whether it is an aggregated table by age."""
        return any(column.type == "age" for column in self.columns.values())


def _nullable(column: Column) -> Column:
    return replace(column, nullable=True)


def _optional(column: Column) -> Column:
    return replace(column, required=False, nullable=True)


def _omissible(column: Column) -> Column:
    """A column that may be absent, but has no gaps where it is present."""
    return replace(column, required=False)


def _dimension(column: Column) -> Column:
    return replace(column, is_dimension=True)


def _choice(*choices: str) -> Column:
    return Column("choice", choices=choices)


TEXT = Column()
ID = Column("id")
CODE = Column("code")
CATEGORY = Column("category")
DATE = Column("date")
LENIENT_DATE = Column("date", required=False, nullable=True, is_lenient=True)
YEAR = Column("year")
AGE = _dimension(Column("age"))
COUNT = Column("count")
COUNTRY = Column("country")
BOOLEAN = Column("boolean", choices=("true", "false"))
SEX = _choice("F", "M")
AREA = _choice("urban", "rural", "all")

_PLACE = {"district_id": _omissible(_dimension(CODE)), "area": _omissible(_dimension(AREA))}

FLOWS = ("births", "deaths", "immigrants", "emigrants", "arrivals", "departures")
SIGNED_COMPONENTS = ("net_migration", "adjustments")
COMPONENTS = (*FLOWS, *SIGNED_COMPONENTS)

NAMES = ("given_name", "family_name", "full_name")
BIRTH_PARTS = ("birth_year", "birth_month", "birth_day")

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
        period="crossed_at",
    ),
    "aliases": Kind({"alias": ID, "person_id": ID}, holds_persons=True),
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
            "year": _omissible(YEAR),
            **_PLACE,
            "sex": _dimension(SEX),
            "age": AGE,
            "population": COUNT,
            "coverage": _optional(Column("share")),
        },
        measure="population",
        period="year",
    ),
    "district_changes": Kind(
        {
            "district_id": CODE,
            "becomes": CODE,
            "share": _optional(Column("share")),
            "year": _optional(YEAR),
        }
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
        period="born_on",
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
        period="died_on",
    ),
    "internal_migration": Kind(
        {
            "year": YEAR,
            "flow": _choice("arrivals", "departures"),
            "district_id": _dimension(CODE),
            "area": _PLACE["area"],
            "sex": _dimension(SEX),
            "age_group": AGE,
            "count": COUNT,
            "other_district_id": _optional(_dimension(CODE)),
        },
        measure="count",
        period="year",
    ),
    "fertility_rates": Kind(
        {"year": YEAR, "age_group": AGE, "rate": Column("rate")}, measure="rate", period="year"
    ),
    "components": Kind(
        {
            "year": YEAR,
            **_PLACE,
            "sex": _omissible(_dimension(SEX)),
            "age": _omissible(AGE),
            "birth_year": _optional(_dimension(Column("birth_year"))),
            "triangle": _optional(_dimension(_choice("lower", "upper"))),
            "mother_age": _optional(AGE),
            **dict.fromkeys(FLOWS, _optional(COUNT)),
            **dict.fromkeys(SIGNED_COMPONENTS, _optional(Column("signed"))),
        },
        period="year",
    ),
    "register": Kind(
        {
            "record_id": _optional(ID),
            "person_id": _optional(ID),
            "national_id": _optional(ID),
            "given_name": _optional(TEXT),
            "family_name": _optional(TEXT),
            "full_name": _optional(TEXT),
            "birth_date": LENIENT_DATE,
            **dict.fromkeys(BIRTH_PARTS, _optional(TEXT)),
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
    "link_searches": Kind(
        {"register": TEXT, "record_id": ID, "search_in": TEXT, "found": _nullable(BOOLEAN)},
        holds_persons=True,
    ),
    "counts": Kind(
        {
            "year": _omissible(YEAR),
            **dict.fromkeys(("count", "apprehended", "police", "registered"), _omissible(COUNT)),
        },
        measure="count",
        takes_other_columns=True,
        period="year",
    ),
}
