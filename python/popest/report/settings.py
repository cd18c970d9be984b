"""The little that the report says of the config with which the warehouse was built."""

import re
from pathlib import Path

from popest.config.project import Project, parse_config
from popest.core.errors import ConfigError

_DEMO = "# The popest demo."


class Settings:
    def __init__(self, config: str, *, is_partial: bool) -> None:
        self.is_demo = config.startswith(_DEMO)
        try:
            self.project: Project | None = parse_config(config)
        except ConfigError:  # Taking the passwords out can leave a config unreadable
            self.project = None
        # After a partial build, the other tables may follow an earlier config.
        current = None if is_partial else self.project
        self.migration = current.migration if current else None
        self._studies = current.studies if current else {}

    def interval(self, study: str | None = None) -> str:
        """What a study's limits are called, or with no study, those of migration."""
        section = self.migration if study is None else self._studies.get(study)
        confidence = getattr(section, "confidence", None)
        return f"{100 * confidence:g}% interval" if confidence else "Range"

    def erroneous(self, study: str) -> dict[str, float]:
        """The share of each list's records that a study takes out as erroneous."""
        given = getattr(self._studies.get(study), "erroneous", None) or {}
        return {name: each.value for name, each in given.items() if each.value}

    def criterion(self, study: str) -> str:
        """The column of marts.model_fit by which a study's models are ranked."""
        section = self.project.studies.get(study) if self.project else None
        return getattr(section, "criterion", "aic")

    def is_synthetic(self, study: str | None = None) -> bool:
        """Whether a study, or with no study anything at all, reads the demo's made-up files."""
        if not (self.is_demo and self.project):
            return False
        section = self.project.studies.get(study or "")
        sources = self.project.sources
        return any(
            pattern.startswith("synthetic/")
            for name in (section.reads if section else sources)
            for pattern in sources[name].path or ()
        )

    @property
    def folders(self) -> list[Path]:
        """The folders outside the project that its sources name, up to any wildcard."""
        sources = self.project.sources.values() if self.project else ()
        patterns = [pattern for source in sources for pattern in source.path or ()]
        stems = [Path(re.split(r"[*?\[]", pattern)[0] + "_") for pattern in patterns]
        return [stem.parent for stem in stems if stem.is_absolute()]
