"""The values that the models' templates see."""

from popest.config.project import Project
from popest.errors import DataError, suggest
from popest.ingest.kinds import COMPONENTS
from popest.ingest.load import OpenSource
from popest.runner.registers import linkage_context


def template_context(project: Project, sources: dict[str, OpenSource]) -> dict[str, object]:
    _check_counts(project, sources)
    return {
        "migration": project.migration,
        "accounts": project.accounts,
        "components": COMPONENTS,
        "places": project.migration or project.accounts,
        "studies": project.studies,
        "sources": sources,
        "loglinear_studies": project.loglinear,
        "gamma_poisson_studies": project.gamma_poisson,
        **linkage_context(project, sources),
    }


def _check_counts(project: Project, sources: dict[str, OpenSource]) -> None:
    for name, study in project.studies.items():
        if study.source is None:
            continue
        for file, positions in sources[study.source].files:
            for column in study.needed_columns:
                if column.lower() not in positions:
                    raise DataError(
                        f'{file.label}: there is no column "{column}", which '
                        f"[{study.method}.{name}] needs. {suggest(column, positions)} "
                        f"`columns` under [sources.{study.source}] renames one."
                    )
