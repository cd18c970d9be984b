"""[resources]: how much of the machine a build may use."""

from pydantic import PositiveInt

from popest.config.base import Section


class Resources(Section):
    memory_limit: str | None = None
    threads: PositiveInt | None = None
    temp_directory: str | None = None
