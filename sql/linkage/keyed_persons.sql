-- Each person whom the keys made, with what can keep them from being linked to another: their
-- identifiers, and their registers that are known to have no duplicates.
-- Grain: person
-- Storage: scratch
SELECT person, registers, coalesce(identifiers, []) AS identifiers
FROM (
    SELECT _person AS person, bit_or(if(_has_duplicates, 0, _register_bit)) AS registers
    FROM linkage.keyed_records
    GROUP BY _person
)
LEFT JOIN (
    -- DuckDB cannot spill a list() to disk, and nearly every person has one identifier at most
    WITH held AS (
        SELECT _person AS person, _identifier, count(*) OVER (PARTITION BY _person) AS identifiers
        FROM (
            SELECT DISTINCT _person, _identifier
            FROM linkage.keyed_records
            INNER JOIN linkage.identifiers USING (_record)
            WHERE _identifier IS NOT NULL
        )
    )

    SELECT person, [_identifier] AS identifiers FROM held WHERE held.identifiers = 1
    UNION ALL
    SELECT person, list(_identifier) FROM held WHERE held.identifiers > 1 GROUP BY person
) USING (person)
