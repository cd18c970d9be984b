-- Raises the error that a UDF returned in `refusal`. Raised in Python, it would show a traceback.
CREATE MACRO _unless_refused(fit) AS
    CASE WHEN fit.refusal IS NULL THEN fit ELSE error(fit.refusal) END;

-- The rows of a table, a CTE or a file. Of a file, only the columns in `names` are read, if any.
CREATE MACRO _named_input(source, names) AS TABLE
FROM query(_unless_refused(_popest_input(source::VARCHAR, names::VARCHAR[])).query);

CREATE MACRO _input(source) AS TABLE FROM _named_input(source, []);

-- The input of macros that must also run in clients without UDFs: a table, but not a file.
-- popest's own connections replace it with _named_input.
CREATE MACRO _plain_input(source, names) AS TABLE FROM query_table(source);

-- The rows as JSON, unless there are too many to hand to Python.
CREATE MACRO _few_enough(row_count, rows) AS CASE
    WHEN row_count <= 1000000 THEN to_json(rows)::VARCHAR
    ELSE error(
        'The input has over 1,000,000 distinct rows, which is the limit. Give a table of counts, '
        || 'with the covariates grouped or rounded.'
    )
END;

-- An estimator's input as one JSON array: the distinct rows of those named columns that exist,
-- each with how often it occurs. Counts are not summed here, as a sum would hide a negative one.
-- _constant gives COLUMNS something to match where none of the named columns exists.
CREATE MACRO _rows_as_json(source, names) AS TABLE
WITH _distinct_rows AS (
    SELECT
        COLUMNS(
            lambda c: c = '_constant' OR lower(c) IN list_transform(names, lambda n: lower(n))
        ),
        count(*) AS _repeats
    FROM (SELECT *, 1 AS _constant FROM _named_input(source, names))
    GROUP BY ALL
)

SELECT _few_enough(count(*), list(_distinct_rows)) AS rows_json
FROM (FROM _distinct_rows LIMIT 1000001) AS _distinct_rows;
