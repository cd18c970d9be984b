"""What the models of linkage need to know of the registers, checked against their columns."""

from dataclasses import dataclass
from itertools import chain

from popest.config.groupings import Grouping
from popest.config.linkage import Linkage
from popest.config.project import Project
from popest.core.errors import DataError, suggest
from popest.core.words import clean
from popest.estimators.single_list.options import SingleListStudy
from popest.estimators.studies import PersonStudy
from popest.ingest.sources import OpenSource
from popest.ingest.values.countries import country_code
from popest.linkage.matching import Matching, plan_matching

# The covariates that need no config, and the columns that they read. Their levels are in
# parameters.age_groups and parameters.country_groups.
_DEFAULT_GROUPINGS = {"age_group": ["birth_date", "sex"], "citizenship_group": ["citizenship"]}


@dataclass(frozen=True)
class RegisterStudy:
    config: PersonStudy
    groupings: dict[str, Grouping]  # The covariates that [groupings] defines
    default_groupings: list[str]  # Those that need no config
    attributes: list[str]  # The columns to look up for each person
    memberships: list[str]  # Each list's rule for who is on it in a year


def linkage_context(project: Project, sources: dict[str, OpenSource]) -> dict[str, object]:
    linkage = project.linkage or Linkage()
    keys = linkage.keys
    registers = {
        name: sources[name]
        for name in project.sources_of("register")
        if _is_linked(sources[name], project, keys)
    }
    matching = None
    if linkage.probabilistic:
        matching = plan_matching(linkage, {name: r.columns for name, r in registers.items()})
    if registers:
        _check_keys(keys, registers, project, matching)
    studies = {
        name: _resolve_study(name, study, project, registers)
        for name, study in project.register_studies.items()
    }
    attributes = {column for study in studies.values() for column in study.attributes}
    compared, comparisons = (matching.columns, matching.comparisons) if matching else ([], [])
    return {
        "linkage": linkage,
        "registers": registers,
        "keys": keys,
        "later_keys": dict(enumerate(keys[1:], start=2)) if registers else {},
        "register_studies": studies,
        "attributes": sorted(attributes.union(compared, [c.column for c in comparisons])),
        "matched_columns": list(dict.fromkeys(["person_id", *chain(*keys), *compared])),
        "placeholders": [clean(value).upper() for value in linkage.placeholders],
        "matching": matching,
        "splits_names": matching and matching.splits_names,
        # These are fitted again under each of linkage.scenarios.
        "relinked_studies": {
            n: s for n, s in project.studies_by("loglinear").items() if matching and s.registers
        },
    }


def _is_linked(register: OpenSource, project: Project, keys: list[list[str]]) -> bool:
    """A file that only Gamma-Poisson studies count is linked only if [linkage] has a key for it."""
    if any(register.name in study.register_names for study in project.register_studies.values()):
        return True
    if project.linkage and register.name in project.linkage.deduplicate:
        return True
    if any(register.name in study.reads for study in project.studies_by("gamma_poisson").values()):
        return bool(project.linkage) and any(set(key) <= set(register.columns) for key in keys)
    return bool(project.linkage or project.register_studies)


def _columns(registers: list[OpenSource]) -> list[str]:
    return sorted({column for register in registers for column in register.columns})


def _check_keys(
    keys: list[list[str]],
    registers: dict[str, OpenSource],
    project: Project,
    matching: Matching | None,
) -> None:
    # A register whose own repeats are all that is counted need not link to another.
    alone = {
        study.register_name for study in project.studies_by("single_list").values()
    }.difference(
        *(s.register_names for s in project.register_studies.values() if len(s.register_names) > 1)
    )
    known = _columns(list(registers.values()))
    are_needed = bool(project.linkage) or not alone >= set(registers)
    if matching:
        are_needed = keys != Linkage().keys
        alone |= matching.comparable
    for key in keys if are_needed else []:
        for column in key:
            if column not in known:
                raise DataError(
                    f'No register has the column "{column}", which is in linkage.keys. '
                    f"Set `keys` under [linkage]. {suggest(column, known)}"
                )
    for name, register in registers.items():
        usable = [key for key in keys if set(key) <= set(register.columns)]
        others = [set(other.columns) for other in registers.values() if other is not register]
        if (
            others
            and name not in alone
            and not any(set(key) <= other for key in usable for other in others)
        ):
            raise DataError(
                f"[sources.{name}] shares no whole key of linkage.keys with another register, "
                f"{'and too few columns to compare, ' if matching else ''}"
                "so none of its records could link. Add a key, or map its `columns`."
            )


def _resolve_study(
    name: str, study: PersonStudy, project: Project, registers: dict[str, OpenSource]
) -> RegisterStudy:
    own = [registers[register] for register in study.register_names]
    known, covariates = _columns(own), study.person_columns
    groupings = {c: _with_codes(g) for c, g in project.groupings.items() if c in covariates}
    inputs = {c: columns for c, columns in _DEFAULT_GROUPINGS.items() if c not in known}
    defaults = [c for c in covariates if c in inputs and c not in groupings]
    inputs |= {c: grouping.inputs for c, grouping in project.groupings.items()}

    attributes = [] if study.min_age is None else ["birth_date"]
    for covariate in covariates:
        attributes += inputs.get(covariate, [covariate])
    for column in attributes:
        if column not in known:
            raise DataError(
                f'[{study.method}.{name}] needs the column "{column}", which none of its registers '
                f"has. {suggest(column, [*known, *inputs])}"
            )
    if not study.years and ("age_group" in defaults or any(g.bands for g in groupings.values())):
        raise DataError(f"[{study.method}.{name}] groups by age. Add `years` to reckon ages in.")
    for register in own:
        if register.config.membership == "issued" and "valid_from" not in register.columns:
            raise DataError(
                f'[sources.{register.name}] has membership = "issued", but no column valid_from. '
                "Add it, or map it in `columns`."
            )
    memberships: list[str] = [register.config.membership for register in own]
    if isinstance(study, SingleListStudy):
        _check_repeats(name, own[0], (project.linkage or Linkage()).keys[0])
        memberships = ["issued"]
    attributes = sorted({"birth_date", *attributes})
    return RegisterStudy(study, groupings, defaults, attributes, memberships)


def _check_repeats(name: str, register: OpenSource, first_key: list[str]) -> None:
    where = f"[single_list.{name}] counts each person's records in [sources.{register.name}]"
    if "person_id" not in register.columns and not set(first_key) <= set(register.columns):
        raise DataError(
            f"{where}, which has neither person_id nor the first key of linkage.keys "
            f"({', '.join(first_key)}). Map one in `columns`."
        )
    if "valid_from" not in register.columns:
        raise DataError(
            f"{where}, which has no column valid_from. Without each record's date, a repeat "
            "cannot be told from a duplicate. Map the date in `columns`."
        )


def _with_codes(grouping: Grouping) -> Grouping:
    """Spell a grouping's countries as the registers' are spelt once standardised."""
    if grouping.column != "citizenship":
        return grouping
    levels = {level: list(map(country_code, codes)) for level, codes in grouping.levels.items()}
    return grouping.model_copy(update={"levels": levels})
