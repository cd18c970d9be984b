"""Projects made of the reference sets for linkage, and the accuracy of a built one."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import duckdb

import popest

FEBRL = (
    "given_name, surname AS family_name, date_of_birth AS born, street_number, address_1, "
    "address_2, suburb, postcode, state"
)
FEBRL_KINDS = (
    'born = "date", street_number = "code", address_1 = "text", address_2 = "text", '
    'suburb = "text", postcode = "code", state = "category"'
)


@dataclass(frozen=True)
class ReferenceSet:
    files: dict[str, str]
    truth: str
    columns: str
    compare: str
    target: float


# Each set has dates that do not exist, which birth_date would reject, so they are compared as text.
REFERENCE_SETS = {
    "febrl4": ReferenceSet(
        {"a": "febrl4a.csv", "b": "febrl4b.csv"}, "true_id", FEBRL, FEBRL_KINDS, 0.9914
    ),
    "febrl3": ReferenceSet(
        {"a": "febrl3.csv"},
        "true_id",
        f"{FEBRL}, soc_sec_id",
        f'{FEBRL_KINDS}, soc_sec_id = "id"',
        0.9972,
    ),
    "historical_50k": ReferenceSet(
        {"a": "historical_50k.parquet"},
        "cluster",
        "first_name AS given_name, surname AS family_name, dob AS born, birth_place, "
        "postcode_fake, occupation",
        'born = "date", birth_place = "text", postcode_fake = "code", occupation = "category"',
        0.822,
    ),
    "foreigners": ReferenceSet(
        {"a": "foreigners.parquet"},
        "true_id",
        "fname AS given_name, surname AS family_name, date AS born, country AS citizenship",
        'born = "date"',
        0.80,
    ),
}


def write_reference_project(folder, reference, name):
    """Write the set without its truth and its ids. Return each new record id's true person."""
    chosen, truth, config = REFERENCE_SETS[name], {}, ""
    with duckdb.connect() as db:
        for register, file in chosen.files.items():
            path = reference / "linkage" / file
            rows = f"read_csv('{path}', all_varchar = true)" if ".csv" in file else f"'{path}'"
            db.execute(
                f"CREATE TABLE {register} AS SELECT '{register}' || row_number() OVER "
                f"(ORDER BY md5(given::VARCHAR)) AS record_id, * FROM {rows} AS given"
            )
            # With `line`, no two rows are equal, so the model must find every duplicate itself.
            db.execute(
                f"COPY (SELECT record_id, record_id AS line, {chosen.columns} FROM {register}) "
                f"TO '{folder / register}.parquet'"
            )
            truth.update(db.execute(f"SELECT record_id, {chosen.truth} FROM {register}").fetchall())
            config += f'[sources.{register}]\nkind = "register"\npath = "{register}.parquet"\n'
    config += f"[linkage]\nprobabilistic = true\ncompare = {{ {chosen.compare} }}\n"
    config += 'deduplicate = "a"\n' * (len(chosen.files) == 1)
    (folder / "popest.toml").write_text(config, encoding="utf-8")
    return truth


class Accuracy(NamedTuple):
    precision: float  # Of pairs of records, as are the next two
    recall: float
    f1: float
    false_links: int  # The cuts that would leave no strangers together
    missed_links: int  # The joins that would then make each person whole


def accuracy(folder, truth):
    with popest.connect(folder) as db:
        found = dict(db.execute("SELECT record_id, person_id FROM linkage.records").fetchall())
    both = [(truth[record], person) for record, person in found.items()]
    right, pieces = _pairs(both), len(set(both))
    made, true = _pairs(found.values()), _pairs(truth.values())
    false, missed = (pieces - len(set(labels.values())) for labels in (found, truth))
    return Accuracy(right / made, right / true, 2 * right / (made + true), false, missed)


def _pairs(labels):
    return sum(size * (size - 1) // 2 for size in Counter(labels).values())
