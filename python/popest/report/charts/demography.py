"""Charts of the population and of migration. What is provisional lies on grey."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from popest.report.charts.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    as_floats,
    new_axes,
    whole_ticks,
)
from popest.report.formats import age_group, month, tick
from popest.report.results import Row

_FLOWS = (("immigrants", BLUE, "o", "-"), ("emigrants", ORANGE, "s", "--"))
_OLDEST = 100


def population(rows: list[Row]) -> Axes:
    sizes = as_floats(rows, "population")
    margin = max(0.01 * max(sizes), 1)  # Or a change of a few persons would fill the chart
    is_cut = min(sizes) > max(sizes) / 2
    axes = new_axes(
        "1 January of the year", "Residents" + " (the axis does not start at 0)" * is_cut
    )
    _plot_years(axes, rows, "population", BLUE, "o", "-")
    low, high = axes.get_ylim()
    axes.set_ylim(low - margin if is_cut else 0, high + margin)
    _finish_years(axes, rows)
    return axes


def migration_by_year(rows: list[Row]) -> Axes:
    axes = new_axes("Year", "Migrants")
    for flow, colour, marker, dashes in _FLOWS:
        _plot_years(axes, rows, flow, colour, marker, dashes, flow.capitalize())
    _start_at_zero(axes)
    _finish_years(axes, rows)
    return axes


def change(rows: list[Row]) -> Axes:
    axes = new_axes("Year", "Residents gained or lost")
    axes.use_sticky_edges = False
    years = np.array([row["year"] for row in rows])
    for key, name, colour, offset in (
        ("natural_increase", "Births less deaths", BLUE, -0.19),
        ("net_migration", "Net migration", ORANGE, 0.19),
    ):
        hatch = "\\\\\\" if offset > 0 else None
        axes.bar(years + offset, as_floats(rows, key), 0.36, color=colour, hatch=hatch, label=name)
    axes.axhline(0, color=GREY, linewidth=1)
    _finish_years(axes, rows)
    return axes


def migration_by_month(rows: list[Row]) -> Axes:
    axes = new_axes("Month of the move", "Migrants")
    places = [12 * row["year"] + row["month"] - 1 for row in rows]
    span = range(places[0], places[-1] + 1)
    for flow, colour, _, dashes in _FLOWS:
        known = dict(zip(places, as_floats(rows, flow), strict=True))
        values = [known.get(place, np.nan) for place in span]
        marker = "." if len(span) == 1 else ""
        axes.plot(span, values, dashes, color=colour, marker=marker, label=flow.capitalize())
    _shade(axes, [place for place, row in zip(places, rows, strict=True) if row["is_provisional"]])
    ticks = span[:: 3 if len(span) <= 12 else 6 if len(span) <= 24 else 12]
    names = [f"{month(place % 12 + 1)[:3]} {place // 12}" for place in ticks]
    axes.set_xticks(ticks, names)
    axes.set_xlim(span[0] - 0.5, span[-1] + 0.5)
    _start_at_zero(axes)
    return axes


def pyramid(rows: list[Row], noun: str, widest: float, earlier: list[Row] | None = None) -> Axes:
    """One year's age groups, males to the left, with an earlier year's outline if one is given."""
    axes = new_axes(f"{noun} in each five-year group", "Age", 230)
    oldest = next((row["age_from"] for row in rows if row.get("is_open")), _OLDEST)
    ages = range(0, oldest + 1, 5)
    edges = np.array([*ages, oldest + 5])
    for sex, side, colour in (("males", -1, BLUE), ("females", 1, ORANGE)):
        counts = side * _by_age(rows, sex, ages)
        axes.stairs(counts, edges, orientation="horizontal", fill=True, color=colour)
        axes.text(0.5 + side / 4, 1.02, sex.capitalize(), ha="center", transform=axes.transAxes)
        if earlier:
            label = f"Outline: {earlier[0]['year']}" if side > 0 else None
            outline = side * _by_age(earlier, sex, ages)
            axes.stairs(outline, edges, orientation="horizontal", color=INK, lw=1, label=label)
    reach = 1.05 * max(widest, 1)
    if any(row["is_provisional"] for row in rows):
        axes.axvspan(-reach, reach, color=PALE, zorder=0, label="Provisional")
    axes.hlines(ages[1:], -reach, reach, color="white", linewidth=0.6, zorder=1)
    axes.axvline(0, color="white", linewidth=1)
    axes.set(xlim=(-reach, reach), ylim=(0, edges[-1]))
    axes.grid(visible=False)
    axes.grid(axis="x")
    whole_ticks(axes.xaxis, 6)
    axes.xaxis.set_major_formatter(lambda value, _: tick(abs(value)))
    ticks = [*ages[:-2:4], oldest]
    names = [age_group(age, is_open=age == oldest) for age in ticks]
    axes.set_yticks([age + 2.5 for age in ticks], names)
    return axes


def _by_age(rows: list[Row], sex: str, ages: range) -> np.ndarray:
    counts = np.zeros(len(ages))
    counts[[ages.index(row["age_from"]) for row in rows]] = as_floats(rows, sex)
    return counts.clip(min=0)


def _plot_years(
    axes: Axes, rows: list[Row], key: str, colour: str, marker: str, dashes: str, label: str = ""
) -> None:
    years = [row["year"] for row in rows]
    known = dict(zip(years, as_floats(rows, key), strict=True))
    span = range(years[0], years[-1] + 1)
    values = [known.get(year, np.nan) for year in span]
    size = 5 if len(span) < 25 else 2.5
    axes.plot(span, values, dashes, color=colour, marker=marker, markersize=size, label=label)
    limits = as_floats(rows, f"{key}_lower"), as_floats(rows, f"{key}_upper")
    axes.vlines(years, *limits, color=colour, linewidth=1.2)
    if early := [row for row in rows if row["is_provisional"]]:
        places = as_floats(early, "year")
        axes.plot(places, as_floats(early, key), marker, color=colour, markerfacecolor="white")


def _finish_years(axes: Axes, rows: list[Row]) -> None:
    _shade(axes, [row["year"] for row in rows if row["is_provisional"]])
    axes.set_xlim(rows[0]["year"] - 0.5, rows[-1]["year"] + 0.5)
    whole_ticks(axes.xaxis, 6)
    whole_ticks(axes.yaxis, 7)
    axes.xaxis.set_major_formatter("{x:.0f}")


def _shade(axes: Axes, places: list[int]) -> None:
    """A band behind the provisional figures, which are always the latest."""
    if places:
        corner, width = (min(places) - 0.5, 0), max(places) - min(places) + 1
        band = Rectangle(corner, width, 1, color=PALE, zorder=0, label="Provisional")
        band.set_transform(axes.get_xaxis_transform())
        axes.add_artist(band)


def _start_at_zero(axes: Axes) -> None:
    for line in axes.lines:
        line.set(clip_on=False, zorder=3)  # Or the axis would hide a 0
    axes.set_ylim(0, max(1.05 * axes.get_ylim()[1], 1))
    whole_ticks(axes.yaxis)
