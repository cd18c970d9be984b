-- The log odds, in bits, that a profile of one register and a profile of another are one person.
-- Each two registers have their own, as their overlaps differ. If neither has duplicates, it is the
-- odds among the profiles left unlinked, since linkage.pair_probabilities allows for the others. At
-- least a fiftieth of a register, and 50 of its profiles, count as unlinked.
-- Grain: register_1, register_2
-- Storage: scratch
WITH expected_links AS (
    SELECT register_1, register_2, _exact_sum(chance) AS matches
    FROM linkage.scored_pairs
    WHERE could_be IS DISTINCT FROM 'housemates'
    GROUP BY ALL
)

SELECT
    register_1,
    register_2,
    log2((matches + 0.5) / CASE
        WHEN is_one_to_one THEN
            greatest(profiles_1 - matches, profiles_1 / 50, least(profiles_1, 50))
            * greatest(profiles_2 - matches, profiles_2 / 50, least(profiles_2, 50))
        ELSE pairs
    END) AS own_prior
FROM expected_links
INNER JOIN linkage.register_pairs USING (register_1, register_2)
WHERE NOT are_different_persons
