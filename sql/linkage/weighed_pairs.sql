-- Each scored pair's odds of being one person, before any rival. The log odds, match_weight, are
-- the prior plus the evidence. For a pair that could be relatives, the probability is then
-- multiplied by the share in linkage.relative_shares. `odds_without_id` is as if no id had ruled
-- relatives out.
-- Grain: one, other
-- Source: Fellegi and Sunter (1969), the weight of a pattern of agreement
-- Needs: matching
-- Storage: view
SELECT
    scored_pairs.*,
    {{ ('prior' if linkage.prior else 'own_prior') | name }} + evidence AS match_weight,
    _probability(match_weight) * coalesce(share, first_share, 0) AS if_like_relatives,
    CASE
        WHEN looks_like IS NULL THEN _odds(match_weight)
        ELSE if_like_relatives / (1 - if_like_relatives)
    END AS odds_without_id,
    if(is_identified, _odds(match_weight), odds_without_id) AS odds
FROM linkage.scored_pairs
INNER JOIN linkage.priors USING (register_1, register_2)
LEFT JOIN linkage.relative_shares USING (register_1, register_2, looks_like)
LEFT JOIN (SELECT could_be AS looks_like, first_share FROM parameters.relative_rates)
    USING (looks_like)
