"""Hierarchical models as sets of terms, and their bracket notation.

Variables are numbered with the lists first. A term is the sorted tuple of its variables.
"""

import re
from collections.abc import Sequence
from itertools import combinations

from popest.errors import DataError, suggest

Term = tuple[int, ...]
Terms = frozenset[Term]

NAMED_MODELS = ("independence", "two_way", "stepwise")

_QUOTED = r'"(?:[^"]|"")+"'
_BARE = r'[^\s\[\]",]+'
_BRACKET = rf'\[((?:{_QUOTED}|[^\[\]"])+)\]'


def independence(variables: int) -> Terms:
    return frozenset((variable,) for variable in range(variables))


def pairs(lists: int, variables: int) -> list[Term]:
    """Every pair but that of the only two lists, which the unseen cell would be needed for."""
    return [pair for pair in combinations(range(variables), 2) if lists > 2 or pair != (0, 1)]


def in_order(terms: Terms) -> list[Term]:
    return sorted(terms, key=lambda term: (len(term), term))


def check_model(model: str, lists: Sequence[str], covariates: Sequence[str]) -> None:
    names = [name.lower() for name in (*lists, *covariates)]
    if len(lists) < 2:
        raise DataError("capture-recapture needs at least two lists.")
    for name in names:
        if names.count(name) > 1:
            raise DataError(f'"{name}" is named twice among the lists and covariates. Keep one.')
        if name in ("year", "count", "total"):
            raise DataError(f'a list or a covariate cannot be called "{name}". Rename it.')
    model_terms(model, lists, covariates)


def model_terms(model: str, lists: Sequence[str], covariates: Sequence[str]) -> Terms:
    """A model's terms, which always hold every main effect. `stepwise` gives its start."""
    names = [name.lower() for name in (*lists, *covariates)]
    terms = set(independence(len(names)))
    if model in NAMED_MODELS:
        return frozenset(
            terms.union([] if model == "independence" else pairs(len(lists), len(names)))
        )
    if not re.fullmatch(rf"\s*(?:{_BRACKET}\s*)+", model):
        raise DataError(
            f'the model "{model}" is not known. {suggest(model, NAMED_MODELS)} '
            f"Or give brackets, as in [{lists[0]}][{lists[1]}]."
        )
    for bracket in re.findall(_BRACKET, model):
        variables = sorted(
            {_number(word, names) for word in re.findall(f"{_QUOTED}|{_BARE}", bracket)}
        )
        for size in range(2, len(variables) + 1):
            terms.update(combinations(variables, size))
    return frozenset(terms)


def _number(word: str, names: list[str]) -> int:
    name = word[1:-1].replace('""', '"') if word.startswith('"') else word
    if name.lower() not in names:
        raise DataError(
            f'the model names "{name}", which is not one of the lists or covariates. '
            + suggest(name, names)
        )
    return names.index(name.lower())


def brackets(terms: Terms, names: Sequence[str]) -> str:
    """The model in the notation that `model_terms` reads: only its highest terms."""
    words = [n if re.fullmatch(_BARE, n) else '"' + n.replace('"', '""') + '"' for n in names]
    implied = {part for term in terms for part in combinations(term, len(term) - 1)}
    return "".join(f"[{' '.join(words[v] for v in term)}]" for term in sorted(terms - implied))
