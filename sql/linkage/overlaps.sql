-- For each two registers, the persons in both, and those in each but not the other. A register with
-- duplicates is also paired with itself; `linked` is then the records that were joined to another.
-- Grain: register_1, register_2
-- Storage: scratch
WITH held AS (
    SELECT registers, count(DISTINCT person) AS persons FROM linkage.final_profiles GROUP BY ALL
),

counts AS (
    SELECT
        register_1,
        register_2,
        profiles_1,
        _total(persons, registers & register_1 > 0) AS persons_1,
        _total(persons, registers & register_2 > 0) AS persons_2,
        _total(persons, registers & register_1 > 0 AND registers & register_2 > 0) AS in_both
    FROM linkage.register_pairs
    CROSS JOIN held
    WHERE NOT are_different_persons
    GROUP BY ALL
)

SELECT
    register_1,
    register_2,
    if(register_1 = register_2, profiles_1 - persons_1, in_both)::DOUBLE AS linked,
    (persons_1 - if(register_1 = register_2, 0, in_both))::DOUBLE AS unlinked_1,
    (persons_2 - if(register_1 = register_2, 0, in_both))::DOUBLE AS unlinked_2
FROM counts
