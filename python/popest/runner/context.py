"""The values that the models' templates see."""

from popest.config.kinds import COMPONENTS
from popest.config.project import Project
from popest.core.errors import DataError, suggest
from popest.estimators.methods import methods
from popest.estimators.studies import OverlapStudy
from popest.ingest.sources import OpenSource
from popest.runner.registers import linkage_context


def template_context(project: Project, sources: dict[str, OpenSource]) -> dict[str, object]:
    _check_counts(project, sources)
    uncounted = [(name, study) for name, study in project.studies.items() if not study.source]
    return {
        "migration": project.migration,
        "rule_9_12": project.migration and project.migration.rule == "9/12",
        "rule_12_16": project.migration and project.migration.rule == "12/16",
        "correct_unrecorded": project.migration and project.migration.correct_unrecorded,
        "join_documents": project.migration and project.migration.join_documents,
        "accounts": project.accounts,
        "components": COMPONENTS,
        "places": project.migration or project.accounts,
        "studies": project.studies,
        "sources": sources,
        **{f"{method}_studies": project.studies_by(method) for method in methods()},
        "fitted_studies": {
            name: study
            for name, study in project.studies.items()
            if methods()[study.method].has("udf")
        },
        # The studies whose input popest counts from records.
        "record_studies": {n: s for n, s in uncounted if s.method == "gamma_poisson"},
        "overlap_studies": {n: s for n, s in uncounted if isinstance(s, OverlapStudy)},
        "repeat_studies": {n: s for n, s in uncounted if s.method == "single_list"},
        **linkage_context(project, sources),
    }


def _check_counts(project: Project, sources: dict[str, OpenSource]) -> None:
    for name, study in project.studies.items():
        if study.source is None:
            continue
        source = sources[study.source]
        for column in study.needed_columns:
            if file := source.file_without(column):
                others = [known for known in source.columns if known != column.lower()]
                raise DataError(
                    f'{file}: there is no column "{column}", which [{study.method}.{name}] needs. '
                    f"{suggest(column, others)} "
                    f"`columns` under [sources.{study.source}] renames one."
                )
