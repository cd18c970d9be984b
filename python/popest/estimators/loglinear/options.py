"""The options of the `loglinear` macros, and [loglinear.NAME]."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, NonNegativeInt, PositiveInt, field_validator, model_validator

from popest.core.errors import DataError
from popest.core.sections import ColumnName, Distinct, Section
from popest.estimators.loglinear.terms import NAMED_MODELS, SEARCHES, Term, bracket_terms, term_of
from popest.estimators.results import normal_quantile
from popest.estimators.studies import ListOptions, OverlapStudy, check_names

Heterogeneity = Literal["chao", "darroch", "poisson", "gamma", "latent_class"]
Share = Annotated[float, Field(ge=0, lt=1)]


class Erroneous(Section):
    """A list's share of records that belong to no one in the population."""

    share: Share | None = None
    std_error: float | None = Field(default=None, ge=0, lt=1)
    checked: PositiveInt | None = None  # The records in a simple random audit sample
    found: NonNegativeInt | None = None  # Those of them that were erroneous

    @property
    def value(self) -> float:
        return (self.found or 0) / self.checked if self.checked else self.share or 0

    @model_validator(mode="before")
    @classmethod
    def _may_be_a_number(cls, given: object) -> object:
        return given if isinstance(given, dict | cls) else {"share": given}

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        given = {name for name, value in self if value is not None}
        if given not in ({"share"}, {"share", "std_error"}, {"checked", "found"}):
            raise ValueError(
                "give a share such as 0.05, or `share` and `std_error`, or an audit sample's "
                "`checked` and `found`."
            )
        if self.value >= 1:
            raise ValueError("`found` counts the erroneous records, and must be under `checked`.")
        return self


class LoglinearOptions(ListOptions):
    covariates: Distinct[str] = Field(default_factory=list)
    model: str = "stepwise"
    criterion: Literal["aic", "bic", "bic_cells"] = "bic"
    max_order: int = Field(default=2, ge=2, le=4)
    empty_cells: Literal["keep", "drop"] = "keep"
    odds_ratio: float | None = Field(default=None, ge=1e-6, le=1e6)
    dependence: Distinct[str] = Field(default_factory=list)
    ci: Literal["reselect", "fixed", "profile"] = "reselect"
    bootstrap: int = Field(default=500, ge=0, le=100_000)
    seed: NonNegativeInt = 1
    heterogeneity: Heterogeneity | None = None
    classes: int = Field(default=2, ge=2, le=5)
    erroneous: dict[str, Erroneous] | None = None

    @property
    def drop_empty(self) -> bool:
        return self.empty_cells == "drop"

    @property
    def dependent_term(self) -> Term:
        names = [*self.list_names, *self.covariates]
        return term_of(self.dependence or self.list_names, names, "dependence")

    @field_validator("bootstrap")
    @classmethod
    def _has_a_spread(cls, replicates: int) -> int:
        if replicates == 1:
            raise ValueError("one replicate has no spread. Give more, or 0 for the delta method.")
        return replicates

    @field_validator("erroneous", mode="before")
    @classmethod
    def _is_by_list(cls, given: object) -> object:
        if not (given is None or isinstance(given, dict)):
            raise ValueError("name each list with its share, as in {'register': 0.05}.")
        return given

    @model_validator(mode="after")
    def _names_a_model(self) -> Self:
        names = [*self.list_names, *self.covariates]
        if len(self.list_names) < 2:
            raise ValueError(
                "capture-recapture needs at least two lists. For one, use single_list."
            )
        check_names(names)
        if self.max_order != 2 and self.model not in SEARCHES:
            raise ValueError("max_order applies only to the models stepwise and best. Remove it.")
        if self.model in get_args(Heterogeneity):
            raise ValueError(f"give '{self.model}' as `heterogeneity`, and not as `model`.")
        try:
            for name in self.erroneous or ():
                if term_of([name], names, "erroneous")[0] >= len(self.list_names):
                    raise ValueError(f'erroneous names the covariate "{name}". Name a list.')
            terms = () if self.model in NAMED_MODELS else bracket_terms(self.model, names)
            dependent = self.dependent_term
        except DataError as error:
            raise ValueError(str(error)) from None
        if self.dependence and (self.odds_ratio is None or len(dependent) < 2):
            raise ValueError("dependence takes two names or more, and needs an odds_ratio.")
        if self.odds_ratio is not None and dependent in terms:
            raise ValueError("the model fits the term that odds_ratio fixes. Take that term out.")
        return self

    @model_validator(mode="after")
    def _can_show_differences(self) -> Self:
        lists, has_classes = len(self.list_names), self.heterogeneity == "latent_class"
        if self.heterogeneity and lists < 3:
            raise ValueError(
                "two lists cannot show that persons differ. Take heterogeneity out, and try "
                "covariates or loglinear_sensitivity."
            )
        if self.heterogeneity == "chao" and self.odds_ratio is not None:
            term = self.dependent_term
            if len(term) > 2 and term[-1] < lists:
                raise ValueError(
                    "Chao's model fits the persons on three lists or more exactly, so an odds "
                    "ratio among three lists changes nothing. Name two in `dependence`."
                )
        if self.classes != 2 and not has_classes:
            raise ValueError("classes applies only to the heterogeneity latent_class. Remove it.")
        if has_classes and not self.covariates and self.classes * (lists + 1) >= 2**lists:
            raise ValueError(
                f"{lists} lists cannot determine {self.classes} latent classes without a "
                "covariate. Add a list or a covariate, or try the heterogeneity chao."
            )
        if has_classes and (self.ci == "profile" or self.drop_empty):
            raise ValueError("latent_class takes neither ci 'profile' nor empty_cells 'drop'.")
        return self


class LoglinearStudy(LoglinearOptions, OverlapStudy):
    options = LoglinearOptions

    covariates: Distinct[ColumnName] = Field(default_factory=list)
    unknown_covariates: Literal["estimate", "level"] = "estimate"

    @property
    def person_columns(self) -> list[str]:
        return self.covariates

    @property
    def unknown_level(self) -> str | None:
        return "unknown" if self.unknown_covariates == "level" else None

    @property
    def normal_limit(self) -> float:
        """The standard errors that an interval at the study's confidence spans on each side."""
        return normal_quantile(self.confidence)

    @model_validator(mode="after")
    def _tabulates_its_unknowns(self) -> Self:
        if self.unknown_level and not self.registers:
            raise ValueError("unknown_covariates applies only to `registers`. Remove it.")
        return self
