"""[publish]: how results leave the warehouse."""

from popest.config.base import Section


class Publishing(Section):
    pass
