"""Synthetic foreigners: three registers that each miss some, and a table of apprehensions."""

import numpy as np

from popest.demo.tables import YEARS, Array, Columns, Synthetic, blank, new_year, take, year_of

_FOREIGNERS = 9_000
# Each register spells a country in its own way: alpha-3, alpha-2 or numeric.
_COUNTRIES = np.array(
    [
        ("UKR", "UA", "804"),
        ("BLR", "BY", "112"),
        ("DEU", "DE", "276"),
        ("ROU", "RO", "642"),
        ("IND", "IN", "356"),
        ("GEO", "GE", "268"),
    ]
)
_COUNTRY_SHARES = (0.45, 0.15, 0.1, 0.1, 0.1, 0.1)
_WITHOUT_ID = {"residents": 0.0, "insurance": 0.05, "permits": 0.25}
_DUPLICATED = 0.04


def draw_registers(random: np.random.Generator) -> Synthetic:
    size = _FOREIGNERS
    country = random.choice(len(_COUNTRIES), size, p=_COUNTRY_SHARES)
    is_woman = random.random(size) < 0.42
    arrives = new_year(YEARS[0] - 3) + random.integers(5 * 365, size=size)
    leaves = arrives + random.integers(365, 8 * 365, size=size)
    persons = {
        "national_id": np.char.zfill(random.choice(10**9, size, replace=False).astype(str), 10),
        "birth_date": new_year(YEARS[0] - 70) + random.integers(50 * 365, size=size),
        "sex": np.where(is_woman, "F", "M"),
        "region": np.char.add("0", random.integers(1, 6, size=size).astype(str)),
        "valid_from": arrives,
        "valid_to": leaves,
    }
    on_list = _memberships(random, is_woman, is_eu=np.isin(country, (2, 3)))
    files: dict[str, Columns] = {}
    for number, (name, without_id) in enumerate(_WITHOUT_ID.items()):
        members = np.flatnonzero(on_list[:, number])
        records = take(persons | {"citizenship": _COUNTRIES[country, number]}, members)
        records["national_id"] = blank(random, records["national_id"], without_id)
        copies = 1 + (random.random(len(members)) < _DUPLICATED)
        rows = random.permutation(np.repeat(np.arange(len(members)), copies))
        files[name] = {"record_id": np.arange(1, len(rows) + 1), **take(records, rows)}
    truth = {
        ("foreigners", year): float(((year_of(arrives) <= year) & (year <= year_of(leaves))).sum())
        for year in YEARS
    }
    return Synthetic(files, truth)


def _memberships(random: np.random.Generator, is_woman: Array, is_eu: Array) -> Array:
    """The insured are likelier to be registered residents, and EU citizens seldom hold permits."""

    def draw(log_odds: Array) -> Array:
        return random.logistic(size=len(log_odds)) < log_odds

    insured = draw(-0.2 - 0.6 * is_woman)
    return np.column_stack([draw(-0.9 + 1.1 * insured), insured, draw(0.3 - 1.6 * is_eu)])


def draw_apprehensions(random: np.random.Generator) -> Synthetic:
    """Drawn from the Gamma-Poisson model itself, with parameters near those fitted for Poland."""
    alpha, beta, phi, countries = 0.72, 0.5, 2.5, 45
    registered = np.ceil(20 * random.lognormal(1.2, 1.3, countries)).astype(int)
    police = random.binomial(registered, random.beta(2, 14, countries))
    irregular = registered**alpha
    caught = irregular * (police / registered) ** beta * random.gamma(phi, 1 / phi, countries)
    table = {
        "year": np.full(countries, YEARS[-1]),
        "country": np.array([f"C{number + 1:02}" for number in range(countries)]),
        "apprehended": random.poisson(caught),
        "police": police,
        "registered": registered,
    }
    return Synthetic({"apprehensions": table}, {("irregular", YEARS[-1]): round(irregular.sum())})
