-- Each two final persons whom a scored pair compares, for each two registers. `partners` counts
-- those of the two who have a record in the other's register already. With none, the pair may be a
-- missed link. With any it is two persons, and shows how alike two persons can be by chance or as
-- relatives. A pair is weak if its log odds are from -6 to 3 bits; below that, chance hides any
-- link.
-- Grain: register_1, register_2, person_1, person_2
-- Storage: scratch
SELECT
    register_1,
    register_2,
    if((a.register, a.person) < (b.register, b.person), a.person, b.person) AS person_1,
    if((a.register, a.person) < (b.register, b.person), b.person, a.person) AS person_2,
    CASE WHEN register_1 = register_2 THEN 0 ELSE
        (a.registers & b.register > 0)::INTEGER + (b.registers & a.register > 0)::INTEGER
    END::TINYINT AS partners,
    max(prior + evidence) < 3 AS is_weak,
    bool_or(could_be IS NOT NULL) AS could_be_relatives,
    max(odds / (1 + odds)) AS chance
FROM linkage.weighed_pairs
INNER JOIN linkage.final_profiles AS a ON one = a.profile
INNER JOIN linkage.final_profiles AS b ON other = b.profile
WHERE a.person <> b.person AND prior + evidence >= -6
GROUP BY 1, 2, 3, 4, 5
