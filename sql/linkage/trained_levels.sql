-- linkage.starting_levels with m and u trained on the registers, and rows with no field. In one,
-- m is the prior: the chance that two profiles taken at random are one person. In the others, m
-- multiplies the odds of a pair with `gamma` unequal names and dates, since errors are not
-- independent. Splink estimates u from random pairs, and the EM algorithm fits the rest. This query
-- gives them their inputs.
-- Grain: field, gamma
-- Source: Fellegi and Sunter (1969), the chances m and u
-- Needs: matching
-- Storage: cache
-- Made by: linkage.training.train
-- Reads: linkage.starting_levels, linkage.profile_frequencies
SELECT
    (SELECT count(*) FROM linkage.profiles) AS profiles,
    (SELECT coalesce(sum(pairs), 0) FROM linkage.register_pairs WHERE NOT are_different_persons)
        AS pairs,  -- All those that could be one person, compared or not
    (SELECT 1 / coalesce(max(one_in), 1) FROM linkage.training_pairs) AS sampled_share,
    {{ linkage.prior }}::DOUBLE AS fixed_prior,  -- NULL if it is to be trained
    {{ matching.field('given_name') }} AS given_field,
    {{ matching.birth }} AS birth_field,
    {{ matching.personal_fields }}::INTEGER[] AS personal_fields,
    random_pairs,
    starting_m_weight,
    starting_u_weight
FROM parameters.linkage_thresholds
