"""Projects made of outside sets for linkage, and the accuracy of a built one."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import duckdb

import popest


@dataclass(frozen=True)
class ReferenceSet:
    files: dict[str, str]  # By register. One file alone is searched for its duplicates
    truth: str
    columns: str  # SQL for the names, the birth date and the other standard columns
    others: dict[str, str] = field(default_factory=dict)  # An address and the like, with kinds
    target: float = 0  # The F1 of popest's last release


FEBRL = "given_name, surname AS family_name, date_of_birth AS birth_date"
ADDRESS = {
    **dict.fromkeys(("street_number", "postcode"), "code"),
    **dict.fromkeys(("address_1", "address_2", "suburb"), "text"),
    "state": "category",
}
REFERENCE_SETS = {
    "febrl4": ReferenceSet(
        {"a": "febrl4a.csv", "b": "febrl4b.csv"}, "true_id", FEBRL, ADDRESS, 0.998
    ),
    "febrl3": ReferenceSet(
        {"a": "febrl3.csv"}, "true_id", FEBRL, ADDRESS | {"soc_sec_id": "id"}, 1
    ),
    "historical_50k": ReferenceSet(
        {"a": "historical_50k.parquet"},
        "cluster",
        "first_name AS given_name, surname AS family_name, dob AS birth_date",
        {"birth_place": "text", "postcode_fake": "code", "occupation": "category"},
        0.8777,
    ),
    "foreigners": ReferenceSet(
        {"a": "foreigners.parquet"},
        "true_id",
        "fname AS given_name, surname AS family_name, date AS birth_date, country AS citizenship",
        target=0.8323,
    ),
    "rldata10000": ReferenceSet(
        {"a": "rldata10000.csv"},
        "true_id",
        "fname_c1 AS given_name, lname_c1 AS family_name, "
        '"by" AS birth_year, bm AS birth_month, bd AS birth_day',
        target=0.978,
    ),
}
# tests/benchmarks/fetch_linkage_sets.py gets these from PyPI.
FETCHED_SETS = {
    "census_cis": ReferenceSet(
        {"a": "census.csv", "b": "cis.csv"},
        "person_id",
        "pername1 AS given_name, pername2 AS family_name, sex, "
        "dob_year AS birth_year, dob_mon AS birth_month, dob_day AS birth_day",
        {"enumcap": "text", "enumpc": "code"},
    ),
    "pseudopeople": ReferenceSet(
        {"a": "census1.parquet", "b": "census2.parquet"},
        "simulant_id",
        "first_name AS given_name, last_name AS family_name, date_of_birth AS birth_date, sex",
        {"street_number": "code", "street_name": "text"},
    ),
}
SETS = REFERENCE_SETS | FETCHED_SETS


def write_reference_project(folder, data, name, *, half=None, cut=None, with_others=True):
    """Write a set without its truth and its ids. Return each new record id's true person.

    `half`, 0 or 1, keeps half of the persons. `cut` is a seed: two registers are then cut from the
    set, with one record of a person at most in each, and a study counts them.
    """
    chosen, truth, config = SETS[name], {}, ""
    others = chosen.others if with_others else {}
    with duckdb.connect() as db:
        rows = " UNION ALL BY NAME ".join(
            f"SELECT '{register}' AS register, * FROM "
            + (
                f"read_csv('{data / file}', all_varchar = 1)"
                if ".csv" in file
                else f"'{data / file}'"
            )
            for register, file in chosen.files.items()
        )
        db.execute("CREATE MACRO draw(a, b) AS md5_number_lower(concat(a, ' ', b)) / pow(2, 64)")
        db.execute(
            f"CREATE TABLE records AS SELECT md5(given::VARCHAR) AS digest, "
            f"{chosen.truth} AS truth, * FROM ({rows}) AS given "
            + ("" if half is None else f"WHERE floor(2 * draw(truth, 'half')) = {half}")
        )
        if cut is not None:
            # Of a person's records, two go to the registers, and each is then kept or not.
            turn = f"row_number() OVER (PARTITION BY truth ORDER BY draw(digest, {cut}))"
            side = f"['a', 'b'][({turn} + (draw(truth, {cut}) < 0.5)::INTEGER) % 2 + 1]"
            if len(chosen.files) == 2:
                turn, side = turn.replace("BY truth", "BY truth, register") + " + 1", "register"
            db.execute(
                f"CREATE OR REPLACE TABLE records AS SELECT * REPLACE ({side} AS register) "
                f"FROM records QUALIFY {turn} <= 2 AND draw(digest, 'kept {cut}') < 0.8"
            )
        registers = sorted(
            row[0] for row in db.sql("SELECT DISTINCT register FROM records").fetchall()
        )
        for register in registers:
            db.execute(
                f"CREATE TABLE {register} AS SELECT '{register}' || row_number() OVER "
                f"(ORDER BY digest) AS record_id, * FROM records WHERE register = '{register}'"
            )
            # With `line`, no two rows are equal, so the model must find every duplicate itself.
            columns = ", ".join(["record_id, record_id AS line", chosen.columns, *others])
            db.execute(f"COPY (SELECT {columns} FROM {register}) TO '{folder / register}.parquet'")
            truth.update(db.execute(f"SELECT record_id, truth FROM {register}").fetchall())
            config += f'[sources.{register}]\nkind = "register"\npath = "{register}.parquet"\n'
    compare = ", ".join(f'{column} = "{kind}"' for column, kind in others.items())
    config += f"[linkage]\nprobabilistic = true\ncompare = {{ {compare} }}\n"
    if len(registers) == 1:
        config += 'deduplicate = "a"\n'
    else:
        config += '[loglinear.all]\nregisters = ["a", "b"]\nbootstrap = 0\n'
    (folder / "popest.toml").write_text(config, encoding="utf-8")
    return truth


def perfect_estimate(truth):
    """Lincoln-Petersen, on the true overlap of two registers whose ids start differently."""
    first = min(truth)[0]
    one = {person for record, person in truth.items() if record[0] == first}
    other = {person for record, person in truth.items() if record[0] != first}
    return len(one) * len(other) / len(one & other)


class Accuracy(NamedTuple):
    precision: float  # Of pairs of records, as are the next two
    recall: float
    f1: float
    false_links: int  # The cuts that would leave no strangers together
    missed_links: int  # The joins that would then make each person whole


def accuracy(folder, truth):
    with popest.connect(folder) as db:
        found = dict(db.execute("SELECT record_id, person_id FROM linkage.records").fetchall())
    return accuracy_of(found, truth)


def accuracy_of(found, truth):
    both = [(truth[record], person) for record, person in found.items()]
    right, pieces = _pairs(both), len(set(both))
    made, true = _pairs(found.values()), _pairs(truth.values())
    false, missed = (pieces - len(set(labels.values())) for labels in (found, truth))
    return Accuracy(right / max(made, 1), right / true, 2 * right / (made + true), false, missed)


def _pairs(labels):
    return sum(size * (size - 1) // 2 for size in Counter(labels).values())
