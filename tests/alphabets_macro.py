"""Writes macros/_alphabets.sql from the tables of the library anyascii.

python tests/alphabets_macro.py
"""

import re
import textwrap
import unicodedata

from anyascii import anyascii

from popest.core.resources import MACROS

PATH = MACROS / "_alphabets.sql"
ALPHABETS = ("LATIN", "GREEK", "CYRILLIC", "ARMENIAN", "GEORGIAN")
TEMPLATE = """\
-- Written by tests/alphabets_macro.py from the tables of anyascii (Hunter WB, ISC licence).

-- One lower-case letter of the Latin, Greek, Cyrillic, Armenian or Georgian alphabet, without its
-- accents, in plain Latin letters. NULL for any other character.
CREATE MACRO _latin_letter(letter) AS split(
    {latin},
    ' '
)[nullif(strpos(
    {letters},
    letter
), 0)];
"""


def script():
    table = {}
    for letter in map(chr, range(0x80, 0x1100)):
        latin = re.sub("[^a-z]", "", anyascii(letter).lower())
        is_plain = unicodedata.category(letter) == "Ll" and not unicodedata.decomposition(letter)
        if is_plain and latin and unicodedata.name(letter).split()[0] in ALPHABETS:
            table[letter] = latin

    def wrapped(text):
        return "\n    || ".join(
            f"'{line}'" for line in textwrap.wrap(text, 88, drop_whitespace=False)
        )

    return TEMPLATE.format(latin=wrapped(" ".join(table.values())), letters=wrapped("".join(table)))


if __name__ == "__main__":
    PATH.write_text(script(), encoding="utf-8")
