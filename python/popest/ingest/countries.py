"""One dictionary of countries: ISO 3166 codes and English names, to alpha-3."""

from functools import cache

import pycountry

_FIELDS = ("alpha_2", "alpha_3", "numeric", "name", "common_name", "official_name")


@cache
def country_codes() -> dict[str, str]:
    """The alpha-3 code for each upper-case spelling."""
    codes = {}
    for country in pycountry.countries:
        spellings = [getattr(country, field, None) for field in _FIELDS]
        for spelling in (*spellings, country.numeric.lstrip("0")):
            if spelling:
                codes[spelling.upper()] = country.alpha_3
    return codes


def country_code(spelling: str) -> str:
    """An unknown spelling stands for itself, as it does in a register."""
    return country_codes().get(spelling.upper(), spelling.upper())
