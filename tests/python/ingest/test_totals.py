import os
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popest import DataError
from support import pasted

CELLS = list(product("FM", range(12)))
HEADER = "district_id,sex,age,population"
EVENT = 'age_at = "event"\n'


def districts(*names, seed=0):
    random = np.random.default_rng(seed)
    return {name: random.integers(100, 900, len(CELLS)) for name in names}


def table(levels):
    rows = (
        f"{name},{sex},{age},{count}"
        for name, counts in levels.items()
        for (sex, age), count in zip(CELLS, counts, strict=True)
    )
    return [HEADER, *rows]


def kept(read, levels, settings=""):
    return set(read("base_population", table(levels), settings)["district_id"])


@pytest.mark.parametrize("label", ["Total", "all", "Итого", "Total pe țară", "00", "Moldova", "Z"])
def test_the_nation_among_its_districts(read, label):
    parts = districts("A", "B", "C")
    result = read("base_population", table({**parts, label: sum(parts.values())}))
    assert set(result["district_id"]) == set(parts)
    assert f'"{label}"' in result.warnings
    confirmed = read(
        "base_population", table({**parts, label: sum(parts.values())}), pasted(result.warnings)
    )
    assert (set(confirmed["district_id"]), confirmed.warnings) == (set(parts), "")


@pytest.mark.parametrize("names", [("Moldova", "Chisinau"), ("Chisinau", "Moldova")])
def test_a_country_that_equals_its_only_district_is_warned_of(read, names):
    result = read("base_population", table(dict.fromkeys(names, districts("A")["A"])))
    assert '"Moldova" looks like a total' in result.warnings


@settings(max_examples=15)
@given(
    st.lists(st.integers(1, 4), min_size=2, max_size=4),
    st.sampled_from(["above", "below", "shuffled"]),
    st.sampled_from([None, "Total", "Land"]),
    st.integers(0, 99),
)
def test_regions_and_the_nation_count_no_one_twice(read, sizes, order, nation, seed):
    """A region of one district equals it, so either may stay. Such twins need a total to tell."""
    sizes = [max(size, 1 if nation and n else 2) for n, size in enumerate(sizes)]
    random = np.random.default_rng(seed)
    names = iter(f"place {n}" for n in random.permutation(90) + 10)
    levels, whole = {}, 0
    for size in sizes:
        own = districts(*(next(names) for _ in range(size)), seed=random)
        region = {next(names): sum(own.values())}
        levels |= region | own if order == "above" else own | region
        whole += sum(own.values())
    levels |= {nation: whole} if nation else {}
    if order == "shuffled":
        levels = {name: levels[name] for name in random.permutation(list(levels))}
    result = read("base_population", table(levels))
    assert sum(result["population"]) == whole.sum()
    assert len(set(result["district_id"])) == sum(sizes)


def test_a_total_that_is_rounded_on_its_own(read):
    parts = {name: counts * 13.37 for name, counts in districts("A", "B", "C").items()}
    levels = {
        name: np.round(counts, -1).astype(int)
        for name, counts in {**parts, "X": sum(parts.values())}.items()
    }
    result = read("base_population", table(levels))
    assert set(result["district_id"]) == set(parts)
    assert "differ" not in result.warnings


def test_equal_districts_are_no_total_and_its_part(read):
    own = districts("A", "C")
    result = read("base_population", table({**own, "B": own["A"]}))
    assert (set(result["district_id"]), result.warnings) == ({"A", "B", "C"}, "")


def test_districts_in_proportion_are_not_each_others_totals(read):
    [profile] = districts("A").values()
    assert len(kept(read, {f"D{n}": n * profile for n in range(1, 9)})) == 8


@pytest.mark.parametrize("fault", ["a slip", "a remainder"])
def test_a_level_that_is_nearly_the_sum_is_a_question(read, fault):
    parts = districts("A", "B", "C")
    total = sum(parts.values())
    levels = {
        "X": total + (np.eye(len(CELLS), dtype=int)[3] * 900 if fault == "a slip" else 9),
        **parts,
    }
    with pytest.raises(DataError, match='"X" is nearly the sum') as error:
        kept(read, levels)
    assert kept(read, levels, pasted(error.value, 0)) == set(parts)
    assert kept(read, levels, pasted(error.value, 1)) == set(levels)


def test_one_cell_that_adds_up_is_a_question_in_a_base_and_a_warning_in_components(read):
    rows = ["A,F,0,10", "B,F,0,20", "C,F,0,30"]
    with pytest.raises(DataError, match="could be chance"):
        read("base_population", [HEADER, *rows])
    result = read("components", ["district_id,sex,age,births", *rows], "constants.year = 2020")
    assert (sum(result["births"]), "could be chance" in result.warnings) == (60, True)


def test_a_labelled_total_that_differs_is_reported_and_the_parts_stand(read):
    result = read(
        "base_population", [HEADER, "A,F,0,10", "B,F,0,20", "Total,F,0,31", "Total,F,1,2"]
    )
    assert result["population"] == [10, 20]
    assert "age = 0, population = 31, sum_of_parts = 30" in result.warnings
    assert "age = 1, population = 2, sum_of_parts = 0" in result.warnings


def test_a_total_alone_is_the_data(read):
    result = read("base_population", [HEADER, "Total,Total,0,10", "Total,F,1,3", "Total,Total,1,3"])
    assert result.rows("district_id", "sex", "population") == [("all", None, 10), ("all", "F", 3)]


def test_totals_in_several_dimensions_at_once(read):
    rows = [
        "A,F,0,1",
        "A,F,1,2",
        "A,M,0,3",
        "A,M,1,4",
        "A,T,0-1,10",
        "Total,T,Total,10",
        "Total,,,10",
        "B,F,0,0",
    ]
    result = read("base_population", [HEADER, *rows])
    assert (sum(result["population"]), "differ" in result.warnings) == (10, False)


def test_two_margins_count_once(read):
    rows = ["A,F,Total,3", "A,M,Total,7", "A,Total,0,4", "A,Total,1,6"]
    assert sum(read("base_population", [HEADER, *rows])["population"]) == 10


def test_coded_totals_of_sex_area_and_age(read):
    cells = {key: n + 7 for n, key in enumerate(product(("urban", "rural"), "FM", (0, 1, 2)))}
    rows = [
        f"{area},{sex},{age},"
        + str(
            sum(
                n
                for key, n in cells.items()
                if all(own in (k, "9", 999) for own, k in zip((area, sex, age), key, strict=True))
            )
        )
        for area, sex, age in product(("9", "urban", "rural"), "9FM", (999, 0, 1, 2))
    ]
    result = read("base_population", ["area,sex,age,population", *rows])
    assert dict(zip(result.rows("area", "sex", "age"), result["population"], strict=True)) == cells


def test_a_label_that_no_sum_explains_is_never_dropped(read):
    rows = ["A,F,0,10", "A,F,1,20", "A,F,Tuntematon,3", "A,F,Total,33"]
    with pytest.raises(DataError, match='"Tuntematon" is not an age'):
        read("base_population", [HEADER, *rows])


def test_where_sees_the_totals_and_cannot_hide_them(read):
    parts = districts("A", "B", "C")
    levels = {**parts, "X": sum(parts.values())}
    assert kept(read, levels, "where = \"district_id <> 'B'\"") == {"A", "C"}
    assert (
        len(
            read("base_population", table(levels), "where = \"district_id = 'X' AND age < 3\"")[
                "age"
            ]
        )
        == 6
    )


def test_each_component_has_its_own_totals(read):
    lines = [
        "year,district_id,sex,age,deaths,immigrants",
        "2020,all,F,1,0,5",
        "2020,A,F,1,2,0",
        "2020,B,F,1,1,0",
    ]
    result = read("components", lines, EVENT)
    assert [sum(filter(None, result[name])) for name in ("deaths", "immigrants")] == [3, 5]
    assert result.warnings == ""


def test_a_total_of_all_years(read):
    lines = ["year,sex,births", "2019,F,2", "2020,F,3", "Total,F,5"]
    assert read("components", lines)["births"] == [2, 3]


def test_of_a_column_that_is_not_ours_only_the_total_counts(read):
    lines = ["status,sex,age,population", "Employed,F,30,6", "Active,F,30,7", "Total,F,30,10"]
    assert read("base_population", lines)["population"] == [10]


def test_a_column_that_is_not_ours_and_has_no_total_is_a_question(read):
    lines = ["born,sex,age,population", "here,F,30,6", "abroad,F,30,1"]
    with pytest.raises(DataError, match='differ only in the column "born"') as error:
        read("base_population", lines)
    answers = [read("base_population", lines, pasted(error.value, n)) for n in range(3)]
    assert [sorted(answer.rows("district_id", "population"), key=str) for answer in answers] == [
        [("abroad", 1), ("here", 6)], [(None, 6)], [(None, 1), (None, 6)]
    ]  # fmt: skip


def test_components_add_up_months_with_a_warning_but_never_units(read):
    rows = ["2020,F,0,Jan,2", "2020,F,0,Feb,3"]
    result = read("components", ["year,sex,age,month,births", *rows])
    assert (sum(result["births"]), '"month"' in result.warnings) == (5, True)
    with pytest.raises(DataError, match=r'only = \{ unit = "Jan" \}'):
        read("components", ["year,sex,age,unit,births", *rows])


def test_a_missing_part_is_none_only_where_its_total_says_so(read):
    rows = ["A,F,0,10", "A,M,0,.....", "A,Total,0,"]
    assert (
        sum(
            filter(None, read("base_population", [HEADER, *rows[:2], rows[2] + "10"])["population"])
        )
        == 10
    )
    with pytest.raises(DataError, match="stands for a missing value"):
        read("base_population", [HEADER, *rows[:2], rows[2] + "12"])
    with pytest.raises(DataError, match="is not a count"):
        read("base_population", [HEADER, rows[0], "A,M,0,1 2", rows[2] + "10"])


def test_a_figure_that_cannot_be_read_is_named_and_casts_no_doubt_on_a_total(read):
    parts = districts("A", "B")
    lines = table({**parts, "X": sum(parts.values())})
    lines[1] = "A,F,0,#REF!"
    with pytest.raises(DataError, match='line 2, column "population": "#REF!" is not a count'):
        read("base_population", lines)


def test_totals_in_counts_are_dropped_by_label(read):
    lines = [
        "code,country,apprehended,police",
        "UA,Ukraine,1,5",
        "GE,Georgia,2,6",
        "XX,Ogółem,3,11",
    ]
    result = read("counts", lines)
    assert result.rows("country", "apprehended", "police") == [("Ukraine", 1, 5), ("Georgia", 2, 6)]
    assert "Ogółem" in result.warnings


def test_a_macro_does_not_add_a_total_in_a_column_that_it_does_not_read(db, tmp_path):
    rows = [
        f"{sex},{a},{b},{n * times}"
        for sex, times in (("F", 1), ("M", 2), ("Total", 3))
        for a, b, n in ((1, 0, 40), (0, 1, 30), (1, 1, 20))
    ]
    (tmp_path / "t.csv").write_text("\n".join(["sex,a,b,count", *rows]))
    query = f"SELECT observed FROM loglinear('{tmp_path}/t.csv', ['a', 'b'], bootstrap := 0)"
    assert db.sql(query).fetchall() == [(270,)]


def test_a_rate_for_all_mothers_or_all_areas_is_not_one_more(read):
    rows = [
        f"2020,{area},{age},{rate}"
        for area, rate in (("Urban", 1), ("Total", 2))
        for age in ("15-19", "20-24", "15-24")
    ]
    result = read("fertility_rates", ["year,residence,age,rate", *rows])
    assert [row[:2] for row in result.rows("age_group", "rate", "is_total") if not row[2]] == [
        ("15-19", 2),
        ("20-24", 2),
    ]


@pytest.mark.parametrize(("label", "is_refused"), [("00", True), ("Moldova", True), ("X", False)])
def test_a_nation_with_a_district_left_out_is_never_counted_in_silence(read, label, is_refused):
    parts = districts(*"ABCDEFGH")
    lines = table({label: sum(parts.values()), **{name: parts[name] for name in "ABCDEFG"}})
    if is_refused:
        with pytest.raises(DataError, match="is nearly the sum"):
            read("base_population", lines)
    else:
        assert (
            "holds about as many as all the other levels" in read("base_population", lines).warnings
        )


@pytest.mark.parametrize(
    ("column", "parts"), [("triangle", ("lower", "upper")), ("mother_age", ("15-29", "30+"))]
)
@pytest.mark.parametrize(("blank", "expected"), [(7, 7), (2, 9)])
def test_a_blank_is_a_total_if_it_is_the_sum_and_else_unknown(read, column, parts, blank, expected):
    rows = [f"2020,F,{level},{n}" for level, n in zip((*parts, ""), (3, 4, blank), strict=True)]
    assert sum(read("components", [f"year,sex,{column},births", *rows])["births"]) == expected


@pytest.mark.parametrize(
    ("labels", "counts", "expected"),
    [
        (["ALL", "AML", "CLL"], [200, 205, 204], 609),
        (["Total blindness", "Partial blindness"], [203, 200], 403),
        (["All", "Women", "Men"], [409, 205, 204], 409),
    ],
)
def test_a_category_that_only_sounds_like_a_total_counts(read, labels, counts, expected):
    rows = [f"{label},{count}" for label, count in zip(labels, counts, strict=True)]
    assert sum(read("counts", ["kind,count", *rows])["count"]) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["1,ALL,200", "1,AML,205", "1,CLL,204"], 609),
        (["1,All,409", "1,AML,205", "1,CLL,204"], 409),
        (["1,All,409", "1,AML,205", "1,CLL,204", "0,AML,300", "0,CLL,100"], 809),
    ],
)
def test_a_total_in_an_unread_column_holds_no_fewer_than_a_part(db, tmp_path, rows, expected):
    path = tmp_path / "overlaps.csv"
    path.write_text("\n".join(["b,diagnosis,count,a", *(f"{row},1" for row in rows)]))
    found = db.sql(f"SELECT observed FROM loglinear('{path}', ['a', 'b'], bootstrap := 0)")
    assert found.fetchall() == [(expected,)]


def test_a_total_does_not_bring_back_what_where_leaves_out(read):
    rows = ["A,F,0,1", "A,M,0,2", "A,Total,0,3", "B,F,0,10", "B,M,0,20", "B,Total,0,30"]
    result = read("base_population", [HEADER, *rows], 'where = "population > 2"')
    assert (result["population"], "differ" in result.warnings) == ([10, 20], False)


def test_a_row_of_which_is_inside_another(read):
    parts = districts("A", "B", "C")
    levels = {"Land": sum(parts.values()), **parts, "of which the capital": parts["A"] // 3}
    assert kept(read, levels) == set(parts)


def test_a_total_under_a_code_that_could_be_an_age(read):
    ages = [HEADER, "A,F,1,100", "A,F,2,200", "A,F,3,400"]
    assert read("base_population", [*ages, "A,F,99,700"])["age"] == [1, 2, 3]
    with pytest.raises(DataError, match="probably codes for groups"):
        read("base_population", [*ages, "A,F,0,700"])


def test_a_column_of_other_figures_does_not_make_repeats_into_parts(read):
    rows = [f"2020,F,{age},5,{100 + n}" for n, age in enumerate((0, 1, 2, 3, "2-3", 3))]
    lines = ["year,sex,age,immigrants,stock", *rows]
    assert sum(read("components", lines, 'ignore = "stock"')["immigrants"]) == 25


@settings(max_examples=int(os.environ.get("POPEST_FUZZ", 8)))
@given(st.data())
def test_any_totals_added_to_a_table_leave_its_cells_as_they_were(read, data):
    random = np.random.default_rng(data.draw(st.integers(0, 999)))
    levels = [("A", "B", "C"), ("urban", "rural"), ("F", "M"), ("0", "1", "2", "3", "4+")]
    cells = {cell: int(random.integers(20, 900)) for cell in product(*levels)}
    sums = [
        {"Total": "ABC", "00": "ABC", "North": "AB"},
        {"Total": levels[1], "0": levels[1]},
        {"T": "FM", "Oba": "FM"},
        {"Total": levels[3], "999": levels[3], "0-2": "012", "2+": ("2", "3", "4+")},
    ]
    axes = [
        {level: [level] for level in own}
        | {name: added[name] for name in data.draw(st.sets(st.sampled_from(sorted(added))))}
        for own, added in zip(levels, sums, strict=True)
    ]
    rows = [
        f"{','.join(cell)}," + str(sum(cells[own] for own in product(*map(dict.get, axes, cell))))
        for cell in product(*map(sorted, axes))
    ]
    lines = ["district_id,area,sex,age,population", *random.permutation(rows)]
    result = read("base_population", lines)
    found = zip(result.rows("district_id", "area", "sex", "age"), result["population"], strict=True)
    assert sorted(found) == sorted(((*cell[:3], int(cell[3][0])), n) for cell, n in cells.items())
    assert "differ" not in result.warnings
