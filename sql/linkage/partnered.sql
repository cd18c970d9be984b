-- Each person with the registers without duplicates that hold a record of theirs, by a key or by a
-- likely link that looks like no relatives. Anyone else in those registers is another person.
-- Grain: person
-- Storage: scratch
SELECT person, bit_or(register) AS registers
FROM (
    SELECT person, register FROM linkage.profiles WHERE NOT has_duplicates
    UNION ALL
    SELECT unnest([person_1, person_2]), unnest([unique_in_2, unique_in_1])
    FROM linkage.scored_pairs
    WHERE chance >= 0.5 AND could_be IS NULL
)
WHERE register IS NOT NULL
GROUP BY person
