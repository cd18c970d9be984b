-- Each profile with its final person, and the set of registers that hold that person.
-- Grain: profile
-- Storage: scratch
WITH linked AS NOT MATERIALIZED (
    SELECT profile, register, coalesce(root, person) AS person
    FROM linkage.profiles
    LEFT JOIN linkage.clusters USING (person)
)

FROM linked
INNER JOIN (SELECT person, bit_or(register) AS registers FROM linked GROUP BY person) USING (person)
