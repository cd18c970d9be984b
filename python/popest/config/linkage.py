"""[linkage]."""

from typing import Literal

from pydantic import Field

from popest.config.base import ColumnName, OneOrMore, Section


class Linkage(Section):
    keys: OneOrMore[OneOrMore[ColumnName]] = Field(default_factory=lambda: [["national_id"]])
    probabilistic: Literal[False] = False
