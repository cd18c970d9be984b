"""The SQL that is known to mean the same in DuckDB and in Spark. All else is refused.

sqlglot leaves unchanged whatever it does not know, so a translation that succeeds may still be
wrong. Each construct here is compared on both engines in tests/python/spark/test_translation.py.
"""

import re
from collections.abc import Iterator

from sqlglot import exp

Type = exp.DataType.Type

_CLAUSES = (
    *(exp.Select, exp.From, exp.Where, exp.Group, exp.Having, exp.Qualify, exp.Join, exp.With),
    *(exp.CTE, exp.Union, exp.Subquery, exp.Table, exp.TableAlias, exp.Alias, exp.Column),
    *(exp.Identifier, exp.Star, exp.Distinct, exp.Order, exp.Ordered, exp.Window, exp.WindowSpec),
    *(exp.Filter, exp.IgnoreNulls, exp.Unnest, exp.Paren, exp.Dot, exp.Var, exp.DataType),
)
_VALUES = (exp.Literal, exp.Boolean, exp.Null, exp.Array, exp.Struct, exp.PropertyEQ, exp.Cast)
_COMPARISONS = (
    *(exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE, exp.NullSafeEQ, exp.NullSafeNEQ),
    *(exp.Between, exp.In, exp.Coalesce, exp.Nullif, exp.Greatest, exp.Least),
)
_ARITHMETIC = (
    *(exp.Add, exp.Sub, exp.Mul, exp.Div, exp.Mod, exp.Neg, exp.Abs, exp.Floor, exp.Sum, exp.Avg),
    *(exp.BitwiseAnd, exp.BitwiseOr, exp.BitwiseRightShift),
)
_CHOICES = (exp.Case, exp.If, exp.Lag, exp.Lead, exp.Array)
_TEXT = (exp.Like, exp.StartsWith, exp.Length, exp.DPipe, exp.MD5)
_CALENDAR = (exp.Year, exp.Month, exp.Day, exp.DateDiff)
_OTHERS = (
    *(exp.And, exp.Or, exp.Not, exp.Is, exp.Case, exp.If, exp.DateFromParts, exp.Anonymous),
    *(exp.Left, exp.UnixToTime),
    *(exp.Count, exp.Min, exp.Max, exp.LogicalOr, exp.LogicalAnd),
    *(exp.RowNumber, exp.Lag, exp.Lead, exp.FirstValue, exp.LastValue),
)
_KNOWN = {*_CLAUSES, *_VALUES, *_COMPARISONS, *_ARITHMETIC, *_TEXT, *_CALENDAR, *_OTHERS}
# The only clauses allowed in these nodes. sqlglot knows more, such as ASOF for a join.
_PARTS: dict[type[exp.Expr], set[str]] = {
    exp.Select: {"expressions", "from_", "joins", "where", "group", "having", "qualify", "with_"}
    | {"windows", "distinct", "order"},
    exp.Join: {"this", "on", "using", "side", "kind"},
    exp.Union: {"this", "expression", "distinct", "with_", "order"},
    exp.With: {"expressions"},
    exp.Group: {"expressions", "all"},
    exp.Distinct: {"expressions"},
    exp.Star: {"except_"},
    exp.Table: {"this", "db", "alias"},
    exp.Min: {"this"},
    exp.Max: {"this"},
    exp.In: {"this", "expressions", "query"},
    exp.Between: {"this", "low", "high"},
    exp.WindowSpec: {"kind", "start", "start_side", "end", "end_side"},
}
_ISO = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?")
_FAMILIES = {
    "integer": exp.DataType.INTEGER_TYPES,
    "fraction": exp.DataType.REAL_TYPES,
    "text": exp.DataType.TEXT_TYPES,
    "date": {Type.DATE},
    "time": {Type.TIMESTAMP, Type.TIMESTAMPNTZ},
    "boolean": {Type.BOOLEAN},
}
_NUMBERS = {"integer", "fraction"}
_MOMENTS = {"date", "time"}


class Untranslatable(Exception):
    def __init__(self, node: exp.Expr | None) -> None:
        if node is None:
            super().__init__("sqlglot cannot translate it")
            return
        sql = " ".join(node.sql("duckdb", comments=False).replace('"', "").split())
        # A literal may be someone's id.
        shown = re.sub(r"'(?:[^']|'')*'", "'…'", sql)
        super().__init__(f"`{shown[:80]}` is not known to mean the same on Spark")


def family(node: exp.Expr) -> str:
    if isinstance(node, exp.Null):
        return "null"
    type_ = node.type and node.type.this
    return next((name for name, types in _FAMILIES.items() if type_ in types), "other")


def check_forms(tree: exp.Expr) -> None:
    for node in tree.walk():
        parts = {name for name, value in node.args.items() if value}
        if type(node) not in _KNOWN or not parts <= _PARTS.get(type(node), parts):
            raise Untranslatable(node)
        if not _has_known_form(node):
            raise Untranslatable(node)


def _has_known_form(node: exp.Expr) -> bool:
    match node:
        case exp.Anonymous() if node.name.lower() == "hash":
            # The engines' hashes differ, so a hash may serve only as a key for persons.
            return isinstance(node.parent, exp.Alias) and node.parent.alias == "person_key"
        case exp.Anonymous():
            return node.name.lower() == "epoch_us"
        case exp.Left():
            return digits_of_digest(node.find_ancestor(exp.Cast)) is not None
        case exp.UnixToTime():  # make_timestamp(microseconds)
            return node.args.get("scale") == exp.UnixToTime.MICROS
        case exp.Avg():
            return not isinstance(node.this, exp.Distinct)
        case exp.Qualify():
            return not (node.parent and node.parent.args.get("order"))
        case exp.Table():
            return isinstance(node.this, exp.Identifier) and not node.this.name.count(".")
        case exp.Unnest():
            is_list = [type(item) for item in node.expressions] == [exp.Array]
            return is_list and isinstance(node.parent, exp.Join) and node.parent.kind == "CROSS"
        case exp.Like():  # A backslash escapes only in Spark
            return node.expression.is_string and "\\" not in node.expression.name
        case exp.DateDiff():
            return node.text("unit").upper() == "DAY"
        case exp.BitwiseRightShift():  # Spark shifts by the remainder of 32 or 64
            return node.expression.is_int and int(node.expression.name) < 32
    return True


def digits_of_digest(cast: exp.Expr | None) -> exp.Expr | None:
    """The digits in `('0x' || left(md5(text), 7))::BIGINT`, a number alike in both engines."""
    if not (isinstance(cast, exp.Cast) and cast.is_type(Type.BIGINT)):
        return None
    match cast.this.unnest():
        case exp.DPipe(this=exp.Literal(name="0x"), expression=exp.Left(this=exp.MD5()) as digits):
            return digits if digits.expression == exp.Literal.number(7) else None
    return None


def check_types(tree: exp.Expr) -> None:
    for node in tree.walk():
        if not _has_known_types(node):
            raise Untranslatable(node)


def _has_known_types(node: exp.Expr) -> bool:
    if isinstance(node, exp.Cast):
        return _is_plain_cast(node) or digits_of_digest(node) is not None
    if isinstance(node, exp.Anonymous) and node.name.lower() == "epoch_us":
        return [family(argument) for argument in node.expressions] == ["time"]
    if isinstance(node, exp.DPipe) and digits_of_digest(node.find_ancestor(exp.Cast)):
        return True
    if isinstance(node, exp.UnixToTime):
        return family(node.this) == "integer"
    if isinstance(node, exp.Union):
        pairs = zip(node.left.selects, node.right.selects, strict=False)
        return all(_are_alike([value.unalias() for value in pair]) for pair in pairs)
    if isinstance(node, _COMPARISONS + _CHOICES):
        return _are_alike(list(_operands(node)))
    if not isinstance(node, _ARITHMETIC + _TEXT + _CALENDAR):
        return True
    families = {family(operand) for operand in _operands(node)} - {"null"}
    if isinstance(node, exp.DateDiff):  # Spark counts whole days between times, not midnights
        return families == {"date"}
    if isinstance(node, exp.Add | exp.Sub) and family(node.this) == "date":
        return family(node.expression) == "integer"  # Spark's date - date is an interval
    expected = _NUMBERS if isinstance(node, _ARITHMETIC) else {"text"}
    return families <= (_MOMENTS if isinstance(node, _CALENDAR) else expected)


def _are_alike(values: list[exp.Expr]) -> bool:
    """Whether values can be compared. The engines differ in how they compare text with a number."""
    families = {family(value) for value in values} - {"null"}
    if families & _MOMENTS:
        return all(family(value) in {*_MOMENTS, "null"} or _is_iso(value) for value in values)
    return families <= _NUMBERS or (len(families) == 1 and "other" not in families)


def _operands(node: exp.Expr) -> Iterator[exp.Expr]:
    if isinstance(node, exp.Case):
        yield from (branch.args["true"] for branch in node.args["ifs"])
        yield from filter(None, [node.args.get("default")])
        return
    for child in node.iter_expressions():
        if child.arg_key == "offset" or (isinstance(node, exp.If) and child is node.this):
            continue
        if isinstance(child, exp.Subquery):
            yield from child.selects
        elif isinstance(child, exp.Distinct):
            yield from child.expressions
        elif not isinstance(child, exp.Var):
            yield child


def _is_iso(node: exp.Expr) -> bool:
    return node.is_string and bool(_ISO.fullmatch(node.name))


def _is_plain_cast(cast: exp.Cast) -> bool:
    """DuckDB rounds to an integer where Spark truncates, and each has its own forms of text."""
    source = family(cast.this)
    match cast.to.this:
        case Type.INT | Type.BIGINT:
            return source in ("integer", "boolean", "null") or isinstance(cast.this, exp.Floor)
        case Type.DOUBLE:
            return source in (*_NUMBERS, "null")
        case Type.DATE | Type.TIMESTAMPNTZ:
            return source in (*_MOMENTS, "null") or _is_iso(cast.this)
        case Type.TEXT | Type.VARCHAR:
            return source in ("text", "integer", "null")
    return False
