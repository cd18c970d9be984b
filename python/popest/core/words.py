"""The words that offices write, in English, Polish, Romanian and Russian."""

import re
import unicodedata
from collections.abc import Iterable

# Romanian code pages have only the cedilla forms of these letters.
_COMMA_BELOW = str.maketrans("şŞţŢ", "șȘțȚ")
_INVISIBLE = str.maketrans("", "", "\0\u200b\ufeff\u00ad")
_UNACCENTED = str.maketrans("ł–—‒‐−’", "l-----'")
_EXCEL_TEXT = re.compile(r'="(.*)"')


def clean(text: str) -> str:
    """Text without padding, in one Unicode form. The macro `_clean` in raw.sql must match it."""
    if not text.isascii() or "\0" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).translate(_COMMA_BELOW)
    text = " ".join(text.split())
    formula = _EXCEL_TEXT.fullmatch(text)
    return formula[1] if formula else text


def fold(text: str) -> str:
    """Text for comparing: without case, accents or a closing full stop."""
    text = clean(text).casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).translate(_UNACCENTED)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return text.rstrip(".") or text


def header_key(header: str) -> str:
    return re.sub(r"[\s_.*-]|\((labels|codes)\)$", "", fold(header))


def _folded(words: str) -> frozenset[str]:
    return frozenset(fold(word.replace("_", " ")) for word in words.split())


# Compared exactly in names and labels, since Na, Nan and Null are also surnames.
MISSING_MARKS = (
    *("", "-", "--", "---", "–", "—", "…", "……", ":", "?", "\\N"),
    *("." * dots for dots in range(1, 8)),
    *("NA", "N/A", "n/a", "n.a.", "<NA>", "NULL", "null", "(null)", "NaN", "nan"),
    *("#N/A", "#N/D", "#Н/Д", "н/д", "b.d.", "b/d"),
)
UNKNOWN_WORDS = (
    *("none", "unknown", "missing", "NaT", "brak", "brak danych", "nieznany", "nieznana"),
    *("nieznane", "lipsă", "lipsa", "necunoscut", "necunoscută", "нет данных", "неизвестно"),
)
MISSING = frozenset(map(fold, (*MISSING_MARKS, *UNKNOWN_WORDS)))

# An age or a sex that the office does not know.
NOT_STATED = _folded(
    "unk not_stated not_known unspecified undetermined nieustalony nieustalona nedeclarat "
    "nedeclarată не_указан не_указано unbekannt inconnu desconocido no_consta okänd ukendt uoplyst"
) | {"_u", *map(fold, UNKNOWN_WORDS)}

TOTAL = _folded("total totals grand_total ogółem razem suma łącznie totalul всего итого")
# The labels of totals in an aggregated table. One in another language is detected by its figures.
TOTAL_LABELS = TOTAL | _folded(
    "totale totalt totaal totales insgesamt zusammen gesamt i_alt alls yhteensä kokku iš_viso "
    "celkem spolu összesen ukupno skupaj общо усього всього разом toplam σύνολο"
) | {"_t"}  # fmt: skip

_MEANINGS = {
    "F": _folded(
        "f female females woman women girl girls w k ż kobieta kobiety żeńska żeński dziewczynka "
        "dziewczęta feminin femeie femei fată fete ж жен женский женщина женщины девочка "
        "femmes weiblich frauen mujeres mulheres femmine vrouwen kvinnor kvinder kvinner naiset"
    ),
    "M": _folded(
        "m male males man men boy boys mężczyzna mężczyźni męska męski chłopiec chłopcy b masculin "
        "bărbat bărbați băiat băieți м муж мужской мужчина мужчины мальчик "
        "hommes männlich männer hombres varones homens maschi mannen mænd menn miehet"
    ),
    "in": _folded(
        "in i entry entries enter inbound arrival arrivals a wjazd wj przyjazd przylot intrare "
        "intrări sosire въезд вьезд прибытие приезд вход"
    ),
    "out": _folded(
        "out o exit exits outbound departure departures d wyjazd wy wylot odlot ieșire ieșiri "
        "plecare выезд убытие выбытие отъезд выход"
    ),
    "arrivals": _folded(
        "arrivals arrival in inflow napływ przyjazdy sosiri sosiți прибывшие прибытие прибыло"
    ),
    "departures": _folded(
        "departures departure out outflow odpływ wyjazdy plecări plecați выбывшие выбытие выбыло"
    ),
    "urban": _folded("urban town city miasto miasta miejski oraș город городское городская"),
    "rural": _folded("rural village wieś wiejski sat село сельское сельская"),
    "all": _folded("all"),
    "total": TOTAL_LABELS
    | _folded("t all all_ages both both_sexes persons ambele_sexe оба_пола ambos_sexos"),
    "lower": _folded("lower l tl lower_triangle"),
    "upper": _folded("upper u tu upper_triangle"),
    "ordinary": _folded("ordinary"),
    "transcribed": _folded("transcribed"),
    "true": _folded("true yes y t 1 tak prawda da d adevărat да д истина"),
    "false": _folded("false no n f 0 nie fałsz nu fals нет н ложь"),
}

# Letters for (in, out) that are clear only as a pair: P may be przyjazd (in) or plecare (out), and
# E may be entry or exit.
_DIRECTION_PAIRS = (("i", "e"), ("e", "x"), ("p", "w"), ("s", "p"), ("п", "у"), ("п", "в"))

KNOWN_WORDS = TOTAL.union(*_MEANINGS.values())


# The other headers under which an aggregated table may have a column, the likeliest first.
_COUNT = "obs_value value values count persons number wartość valoare"
_HEADERS = {
    "year": "time_period time ref_date reference_date period rok an anul ani perioade год år tid "
    "vuosi jahr année año ano anno jaar periodo",
    "district_id": "district",
    "sex": "gender płeć sexe sexul sexo sesso пол geschlecht geslacht kön køn kjønn sukupuoli",
    "age": "age_group age_groups age_class wiek vârsta vârste возраст alter alder ikä edad età "
    "idade leeftijd",
    "birth_year": "year_of_birth cohort",
    "triangle": "lexis_triangle lexis",
    "mother_age": "age_of_mother mothers_age mother's_age",
    "population": f"pop ludność populație население {_COUNT}",
    "count": _COUNT,
    "rate": "obs_value value",
    "births": "live_births urodzenia născuți_vii родившиеся",
    "deaths": "zgony decese decedați умершие",
    "immigrants": "immigration immigrations imigracja imigranci imigranți иммигранты",
    "emigrants": "emigration emigrations emigracja emigranci emigranți эмигранты",
    "net_migration": "net_migrants migration_balance saldo_migracji",
    "adjustments": "adjustment statistical_adjustment corrections correction",
}
OTHER_HEADERS = {name: headers.split() for name, headers in _HEADERS.items()}
OTHER_HEADERS["age_group"] = ["age", *OTHER_HEADERS["age"]]


def meanings(choices: Iterable[str], seen: Iterable[str] = ()) -> dict[str, str]:
    """The choice for each folded word. `seen` holds the folded words of the whole column."""
    found = {word: choice for choice in choices for word in _MEANINGS[choice]}
    if found.get("in") == "in":
        pairs = [pair for pair in _DIRECTION_PAIRS if set(pair) <= set(seen)]
        if len(pairs) == 1:
            found.update(zip(pairs[0], ("in", "out"), strict=True))
    return found


_MONTH_NAMES = (
    "january styczeń stycznia ianuarie январь января",
    "february luty lutego februarie февраль февраля",
    "march marzec marca martie март марта",
    "april kwiecień kwietnia aprilie апрель апреля",
    "may maj maja mai май мая",
    "june czerwiec czerwca iunie июнь июня",
    "july lipiec lipca iulie июль июля",
    "august sierpień sierpnia август августа",
    "september wrzesień września septembrie сентябрь сентября",
    "october październik października octombrie октябрь октября",
    "november listopad listopada noiembrie ноябрь ноября",
    "december grudzień grudnia decembrie декабрь декабря",
)
ENGLISH_MONTHS = [names.split()[0].title() for names in _MONTH_NAMES]
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
# Any abbreviation of three letters or more is accepted. No two months share one.
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in _folded(names)
    for length in range(3, len(name) + 1)
} | {numeral: month for month, numeral in enumerate(_ROMAN_MONTHS, start=1)}
