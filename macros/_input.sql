-- The rows of a table, a CTE or a file. A CSV file is read as text, so that codes keep their
-- zeros and a column that is all F does not become a boolean.
CREATE MACRO _input(source) AS TABLE
FROM query(
    CASE
        WHEN regexp_matches(source, '(?i)\.[ct]sv(\.gz)?$')
            THEN 'FROM read_csv(''' || replace(source, '''', '''''')
                || ''', header = true, all_varchar = true, union_by_name = true)'
        ELSE 'FROM query_table(''' || replace(source, '''', '''''') || ''')'
    END
);

-- An estimator's input as one JSON array: the distinct rows of those named columns that exist,
-- each with the times that it occurs. Nothing is summed here, as a sum would hide a bad count.
CREATE MACRO _rows_as_json(source, names) AS TABLE
WITH _distinct_rows AS (
    SELECT
        COLUMNS(lambda c: c = '_row_of' OR lower(c) IN list_transform(names, lambda n: lower(n))),
        count(*) AS _times
    FROM (SELECT *, 1 AS _row_of FROM _input(source))
    GROUP BY ALL
)

SELECT to_json(list(_distinct_rows))::VARCHAR AS rows_json FROM _distinct_rows;

-- A UDF hands back its refusal as a value, which keeps Python's traceback out of the message.
CREATE MACRO _unless_refused(fit) AS
    CASE WHEN fit.refusal IS NULL THEN fit ELSE error(fit.refusal) END;
