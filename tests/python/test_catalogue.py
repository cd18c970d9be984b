"""The catalogue of warnings, checked against the code that gives them."""

import ast
import re
import tomllib
from collections import Counter
from string import Formatter

from popest.core.resources import MACROS, PACKAGE, SQL
from popest.core.warnings import explanations
from popest.runner.headers import built_in_headers
from popest.runner.mentions import macro_statements
from warnings_page import PAGE, page


def calls():
    """The place, the code and the names of the values of each call of `warning` or `.warn`."""
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Call):
                continue
            place, names = f"{path.name}:{node.lineno}", {value.arg for value in node.keywords}
            if getattr(node.func, "id", "") == "warning" and path.name != "subject.py":
                yield place, ast.literal_eval(node.args[0]), names
            elif getattr(node.func, "attr", "") == "warn" and "ingest" in path.parts:
                names |= {"file", "advice"} if node.args[1:] else {"file"}
                yield place, ast.literal_eval(node.args[0]), names


def quoted_values(code):
    fields = (field for _, field, _, _ in Formatter().parse(explanations()[code].message) if field)
    return {re.match(r"\w+", field)[0] for field in fields}


def test_the_catalogue_has_the_codes_that_python_gives_and_no_others():
    found = list(calls())
    assert {code for _, code, _ in found} == {c for c, e in explanations().items() if e.message}
    assert [place for place, code, values in found if not quoted_values(code) <= values] == []


def test_the_catalogue_has_the_codes_that_sql_gives_and_no_others():
    paths = [*MACROS.glob("*.sql"), *SQL.rglob("*.sql")]
    text = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    patterns = (r"code'?: '(\w+)'", r"'(\w+)'.* AS warning_codes", r"_codes\(warnings\), '(\w+)'")
    given = {code for pattern in patterns for code in re.findall(pattern, text)}
    assert given == {code for code, entry in explanations().items() if not entry.message} != set()


def test_each_code_means_one_thing():
    files = [tomllib.loads(p.read_text(encoding="utf-8")) for p in PACKAGE.rglob("warnings.toml")]
    names = Counter(code for file in files for code in file)
    names.update(h.path.stem for h in built_in_headers(SQL) if h.name.startswith("audits."))
    names.update(macro_statements().keys())  # `popest explain` takes these too
    assert [name for name, times in names.items() if times > 1] == []
    assert [code for code, e in explanations().items() if not (e.meaning and e.action)] == []


def test_the_manual_has_the_catalogue():
    assert PAGE.read_text(encoding="utf-8") == page(), "Run: python tests/warnings_page.py"
