"""Warnings about crossings that are missing, or that start too late."""

from datetime import date, timedelta

import pytest

from support import CROSSINGS, LOCALITIES, MIGRATION, itinerary, with_crossings

TWELVE_SIXTEEN = '[migration]\nyears = [2019]\nrule = "12/16"\n'


def daily_trips(project, last, skip=lambda day: False, first=date(2018, 1, 1)):
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    trips = [
        itinerary(f"out {d} 08:00:00", f"in {d} 20:00:00", person=d) for d in days if not skip(d)
    ]
    return with_crossings(project, *trips)


def test_a_full_delivery_gives_no_warning(project):
    assert daily_trips(project, date(2021, 6, 30)).build(TWELVE_SIXTEEN).warnings == ""


def test_a_thin_or_empty_month_that_a_window_reaches_is_named(project):
    def is_missing(day):
        return f"{day:%Y-%m}" in ("2021-02", "2021-06") or "2018-08-03" < str(day) < "2018-09"

    warnings = daily_trips(project, date(2021, 7, 31), is_missing).build(TWELVE_SIXTEEN).warnings
    assert "month = 2018-08, crossings = 6, usual = 62" in warnings
    assert "month = 2021-02, crossings = 0" in warnings
    assert "2021-06" not in warnings


def test_a_last_month_that_stops_early_is_warned_of(project):
    daily_trips(project, date(2020, 12, 15)).build("[migration]\nyears = [2019]")
    assert "last_crossing = 2020-12-15, data_through = 2020-12-31" in project.warnings


def test_the_first_year_of_the_data_is_warned_of_under_twelve_sixteen(project):
    daily_trips(project, date(2021, 6, 30), first=date(2019, 1, 1)).build(TWELVE_SIXTEEN)
    assert "years_have_status" in project.warnings


@pytest.mark.parametrize(("locality", "is_warned_of"), [("", True), ("0101", False)])
def test_flows_placed_with_no_recorded_locality_are_warned_of(project, locality, is_warned_of):
    project.source("crossings", [CROSSINGS, *itinerary("out 2019-03-01", locality=locality)])
    project.source("localities", LOCALITIES).build(MIGRATION)
    assert ("imputed_locality" in project.warnings) is is_warned_of
