"""Each construct that is let through gives the same values on both engines."""

import duckdb
import pytest

from popest.config.spark import Spark
from popest.spark import constructs
from popest.spark.cluster import Cluster
from popest.spark.constructs import Untranslatable
from popest.spark.translate import Input, parse, translate

pytestmark = pytest.mark.xdist_group("spark")

ROWS = r"""
    FROM (VALUES
        (1, -7, 3, 2.5::DOUBLE, 'a\b', true, DATE '1969-12-31', TIMESTAMP '2019-03-31 03:30:00'),
        (2, 7, -2, -0.5, 'Ștefan😀', false, DATE '2020-02-29', TIMESTAMP '1969-12-31 23:59:59.5'),
        (3, NULL, 3, NULL, NULL, NULL, NULL, NULL),
        (4, 0, 3, 1e15, 'it''s ${x}', true, DATE '2019-10-27', TIMESTAMP '2019-10-27 03:30:00'),
        (5, 7, NULL, 3.5, '', true, DATE '1800-01-01', TIMESTAMP '2020-02-29 00:00:00')
    ) AS rows (id, a, b, x, s, yes, d, t)
"""
VALUES = [
    *("(a + b) * 2 - -a", "a / b", "1.0 / 3", "a % b", "abs(a)", "floor(x)::BIGINT", "a::DOUBLE"),
    *("floor(a / 2)::INTEGER", "a >> 1 = b >> 1", "a & 1 = 1", "yes::INTEGER", "a::VARCHAR"),
    *("a = b", "a <> b", "a < x", "a <= b", "s > 'Z'", "t >= d", "t >= '2019-10-27 03:30:00'"),
    *(
        "a IS DISTINCT FROM b",
        "a IS NOT DISTINCT FROM NULL",
        "a BETWEEN b AND 7",
        "a NOT IN (0, b)",
    ),
    *("yes AND a > 0 OR NOT b > 0", "yes IS NOT NULL", "yes IS TRUE", "if(yes, a, b)"),
    *("coalesce(a, b)", "nullif(a, 7)", "greatest(a, b)", "least(d, DATE '2019-01-01')"),
    *("CASE a WHEN 7 THEN s ELSE NULL END", r"s = 'a\b'", "s = 'it''s ${x}'", "s NOT LIKE '_t%'"),
    *("starts_with(s, 'Ș')", "length(s)", "s || 'z'", "year(t)", "month(d)", "day(t)", "t::DATE"),
    *("d::TIMESTAMP", "d + a", "d - 1", "make_date(2019, 2, id)", "date_diff('day', d, t::DATE)"),
    *(
        "epoch_us(t)",
        "row_number() OVER (ORDER BY a, id)",
        "row_number() OVER (ORDER BY a DESC, id)",
    ),
    *("lag(a) OVER own - 1", "lead(a, 2) OVER own", "first_value(a) OVER own", "count(a) OVER own"),
    *("md5(s)", "('0x' || left(md5(s), 7))::BIGINT", "epoch_us(t) % 2147483647 / 7"),
    *("a | 1", "make_timestamp(epoch_us(t) + 1)", "lag(a, 2, -7) OVER own"),
    "last_value(a IGNORE NULLS) OVER (ORDER BY id ROWS BETWEEN 9 PRECEDING AND 1 PRECEDING)",
    "sum(b) OVER (ORDER BY a RANGE BETWEEN CURRENT ROW AND 7 FOLLOWING)",
]
QUERIES = [
    f"SELECT id, {', '.join(VALUES)} FROM my.rows WINDOW own AS (ORDER BY id)",
    """
    SELECT b, count(*), count(DISTINCT a), sum(a) FILTER (WHERE yes) AS total, total + 1, avg(a),
        avg(id * id * 0.5), max(s), bool_or(yes), bool_and(yes), min({'at': -id, 'value': s}).value
    FROM my.rows GROUP BY ALL HAVING total IS NULL OR total < 7
    """,
    """
    SELECT DISTINCT p.id, q.b FROM my.rows AS p INNER JOIN my.rows AS q ON p.id <> q.id
    QUALIFY row_number() OVER (PARTITION BY p.id ORDER BY q.id DESC) <= 2
    UNION ALL
    SELECT b, -p.id AS place FROM my.rows AS p INNER JOIN my.rows USING (b)
    QUALIFY row_number() OVER (PARTITION BY b ORDER BY place) = 1
    """,
    # A column comes before an alias of its name
    "SELECT id, b AS a, a + 1 AS c, c * 2 FROM my.rows WHERE a > 0",
    """
    WITH firsts AS (FROM my.rows QUALIFY row_number() OVER (PARTITION BY b ORDER BY id) = 1)
    SELECT id, k FROM firsts CROSS JOIN unnest([1, 2]) AS ks (k)
    WHERE id IN (SELECT b FROM my.rows) OR yes
    UNION ALL SELECT id, 3 FROM my.rows ANTI JOIN firsts USING (id)
    UNION ALL SELECT DISTINCT * EXCLUDE (c)
    FROM (SELECT a, b, 1 AS c FROM my.rows SEMI JOIN firsts USING (a))
    UNION ALL SELECT a, firsts.id FROM firsts LEFT JOIN my.rows USING (a)
    """,
]


@pytest.fixture(scope="module")
def local():
    with duckdb.connect() as db:
        db.execute(f"CREATE SCHEMA my; CREATE TABLE my.rows AS {ROWS}")
        yield db


def translated(local, sql, view="unused"):
    rows = local.sql("FROM my.rows")
    columns = dict(zip(rows.columns, map(str, rows.types), strict=True))
    return translate(parse(sql), {"my.rows": Input(view, columns, is_small=False)})


def on_both(spark, local, sql):
    view = Cluster(spark, Spark(master="local")).send(local.sql("FROM my.rows").to_arrow_table())
    theirs = [tuple(row) for row in spark.sql(translated(local, sql, view)).collect()]
    return (
        sorted(rows, key=lambda row: [(value is None, value) for value in row])
        for rows in (local.execute(sql).fetchall(), theirs)
    )


@pytest.mark.parametrize("sql", QUERIES, ids=["values", "groups", "qualify", "aliases", "joins"])
def test_both_engines_agree(spark, local, sql):
    ours, theirs = on_both(spark, local, sql)
    assert ours
    assert theirs == ours


def test_every_known_construct_is_compared():
    assert {type(node) for sql in QUERIES for node in parse(sql).walk()} >= constructs._KNOWN


def test_the_key_of_a_person_has_64_bits(spark, local):
    _, theirs = on_both(spark, local, "SELECT hash(id) AS person_key FROM my.rows")
    assert len({key for (key,) in theirs if abs(key) > 2**32}) == 5


@pytest.mark.parametrize(
    "value",
    [
        *("d - d", "t - t", "date_diff('day', t, t)", "date_diff('month', d, d)", "x::INTEGER"),
        *("s::INTEGER", "s::DATE", "x::VARCHAR", "s = a", "t > '2019'", "coalesce(s, a)", "a // b"),
        *(
            "list(a ORDER BY id)",
            "hash(s) % 10",
            "upper(s)",
            r"s LIKE 'a\%'",
            "s || x",
            "epoch_us(a)",
        ),
        *("cohort_age(2019, d)", "round(x)", "regexp_matches(s, 'a')", "sum(yes)", "random()"),
        *("COLUMNS('a')", "* REPLACE (1 AS a)", "a >> 33", "[a, b][1]", "max(a, 2)", "a::FLOAT"),
        *("if(yes, s, a)", "lag(s, 1, 0) OVER (ORDER BY id)", "avg(DISTINCT a)"),
        *("left(s, a)", "('0x' || s)::BIGINT"),
    ],
)
def test_a_value_that_could_differ_is_refused(local, value):
    with pytest.raises(Untranslatable):
        translated(local, f"SELECT {value} FROM my.rows")


@pytest.mark.parametrize(
    "sql",
    [
        "FROM my.rows AS p ASOF JOIN my.rows AS q ON p.t >= q.t",
        "FROM my.rows POSITIONAL JOIN my.rows AS q",
        "FROM my.rows UNION ALL BY NAME FROM my.rows",
        "SELECT DISTINCT ON (a) id FROM my.rows",
        "FROM my.rows USING SAMPLE 2",
        "FROM my.rows LIMIT 2",
        "SELECT s FROM my.rows UNION ALL SELECT a FROM my.rows",
        "FROM 'rows.csv'",
        "SELECT sum(a) OVER (ORDER BY id ROWS 1 PRECEDING EXCLUDE CURRENT ROW) FROM my.rows",
    ],
)
def test_a_clause_that_could_differ_is_refused(local, sql):
    with pytest.raises(Untranslatable):
        translated(local, sql)
