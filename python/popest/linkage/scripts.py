"""Latin letters for the scripts that standardise_name leaves, from the tables of anyascii."""

import json
import unicodedata

import duckdb
from anyascii import anyascii

from popest.core.quoting import table_name

# Unicode's names for letters start with that of their script, but for these.
_SCRIPTS = {"CJK": "Han", "IDEOGRAPHIC": "Han", "HIRAGANA": "Kana", "KATAKANA": "Kana"}
_NO_SCRIPT = {"LATIN", "GEORGIAN", "FEMININE", "MASCULINE", ""}


def romanise_letters(connection: duckdb.DuckDBPyConnection, table: str, sql: str) -> None:
    """Make `table` the letters of `sql`, each with its Latin form and any script of its own."""
    letters = []
    for (letter,) in connection.execute(sql).fetchall():
        word = unicodedata.name(letter, "").replace("-", " ").partition(" ")[0]
        is_plain = word in _NO_SCRIPT or unicodedata.category(letter) != "Lo"
        script = None if is_plain else _SCRIPTS.get(word, word.title())
        letters.append({"letter": letter, "latin": anyascii(letter).lower(), "script": script})
    shape = json.dumps([dict.fromkeys(("letter", "latin", "script"), "VARCHAR")])
    connection.execute(
        f"CREATE TABLE {table_name(table)} AS "
        f"SELECT unnest(from_json(?, '{shape}'), recursive := true)",
        [json.dumps(letters)],
    )
