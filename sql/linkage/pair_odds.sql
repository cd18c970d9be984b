-- The odds that two persons whom the keys left apart are one, from their likeliest pair of
-- profiles.
-- Grain: person_1, person_2
-- Storage: scratch
SELECT
    one,
    other,
    least(pair.person_1, pair.person_2) AS person_1,
    greatest(pair.person_1, pair.person_2) AS person_2,
    if(pair.person_1 < pair.person_2, pair.unique_in_1, pair.unique_in_2) AS unique_in_1,
    if(pair.person_1 < pair.person_2, pair.unique_in_2, pair.unique_in_1) AS unique_in_2,
    register_1,
    register_2,
    evidence,
    COLUMNS('^gamma_'),
    has_error,
    could_be,
    names_agree,
    match_weight,
    odds
FROM linkage.weighed_pairs AS pair
WHERE pair.person_1 <> pair.person_2
QUALIFY row_number() OVER (
    PARTITION BY least(pair.person_1, pair.person_2), greatest(pair.person_1, pair.person_2)
    ORDER BY odds DESC, evidence DESC, one, other
) = 1
