-- Why a person is or is not a migrant: each year's itinerary, the days counted, and the verdicts.
-- Where ids are joined, any id under which one of those crossings was recorded finds the person.
-- DuckDB refuses to create a macro over a table that does not exist, as in a project without
-- [migration]. Adding no characters of the argument to the table's name puts off that check.
CREATE MACRO explain_migrant(person) AS TABLE
SELECT unnest(steps, max_depth := 2)
FROM (
    SELECT coalesce(list(kept ORDER BY year, step), error(
        'No itinerary is kept for this id: it is unknown, or its person is not a migrant. '
        || 'Give the id as text. To keep all, set explain = "everyone" under [migration].'
    )) AS steps
    FROM (
        SELECT * EXCLUDE (person_id)
        FROM query_table('migration.explanations' || left(coalesce(person::VARCHAR, ''), 0))
        WHERE person_id IN (
            SELECT person_id
            FROM (
                FROM query_table('migration.explanations' || left(coalesce(person::VARCHAR, ''), 0))
                UNION ALL BY NAME
                SELECT NULL::VARCHAR AS recorded_as WHERE false
            )
            WHERE person_id = person::VARCHAR OR recorded_as = person::VARCHAR
        )
    ) AS kept
);
