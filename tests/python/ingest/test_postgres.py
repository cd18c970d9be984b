from datetime import date, datetime
from urllib.parse import urlsplit

import pytest

from popest import ConfigError, DataError
from popest.config.sources import redact_passwords


def settings(url, query):
    return f'url = "{url}"\nquery = """{query}"""\n'


def test_a_query_is_a_source(read, url):
    query = """
        SELECT '007' AS "Person ID", timestamptz '2019-01-02 23:00+00' AS crossed_at,
            'ieșire' AS direction, date '1990-03-04' AS birth_date, NULL AS sex
        WHERE 'a' LIKE '%'; """
    result = read("crossings", None, settings(url, query))
    assert result.rows("person_id", "crossed_at", "direction", "birth_date", "sex") == [
        ("007", datetime(2019, 1, 2, 23), "out", date(1990, 3, 4), None)
    ]


def test_a_build_keeps_the_password_out_of_the_warehouse(project, url):
    query = "SELECT '01' AS district_id, 'F' AS sex, 0 AS age, 1.234 AS population"
    project.build(
        f"[sources.base_population]\n{settings(url, query)}"
        "[accounts]\nbase_year = 2019\nthrough_year = 2019"
    )
    assert project.value("SELECT sum(population) FROM marts.population WHERE year = 2019") == 1.234
    assert urlsplit(url).password not in str(
        project.rows("SELECT inputs, warnings FROM meta.builds")
    )


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT * FROM absent", 'relation "absent" does not exist'),
        ("SELECT 'Kowalski'::integer AS count", "InvalidTextRepresentation"),
        ("SELECT 1 AS count WHERE false", "hold no rows"),
        ("SELECT -1 AS count", 'postgres, row 1, column "count"'),
    ],
)
def test_a_bad_query(read, url, query, cause):
    with pytest.raises(DataError, match=cause) as error:
        read("counts", None, settings(url, query))
    assert "Kowalski" not in str(error.value)


def test_a_wrong_password_is_not_shown(read, url):
    with pytest.raises(DataError, match="authentication failed") as error:
        read("counts", None, settings(url.replace(urlsplit(url).password, "mistyped"), "SELECT 1"))
    assert "mistyped" not in str(error.value)


def test_a_password_that_breaks_the_url_is_not_shown(read, url):
    with pytest.raises(ConfigError, match="Percent-encode") as error:
        read("counts", None, settings(url.replace(urlsplit(url).password, "mis%typed"), "SELECT 1"))
    assert "typed" not in str(error.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('url = "postgresql://u:p@ss:w/d@h:5432/db"', 'url = "postgresql://u:***@h:5432/db"'),
        (
            "url = 'postgres://h/db?password=pw&user=u'",
            "url = 'postgres://h/db?password=***&user=u'",
        ),
        ('url = "postgresql://u@h:5432/db"', 'url = "postgresql://u@h:5432/db"'),
    ],
)
def test_passwords_are_redacted(text, expected):
    assert redact_passwords(text) == expected
