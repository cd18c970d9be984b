-- For each two registers, what the model expects of its links: how many are false, and how many are
-- true and weak, as linkage.pairs_apart means that. Of the weak, it counts those with an unequal
-- name or date, and those of them that also have a missing value.
-- Grain: register_1, register_2
-- Needs: matching
-- Storage: scratch
WITH links AS (
    SELECT
        register_1,
        register_2,
        probability,
        evidence + (SELECT prior FROM linkage.trained_summary) < 3 AS is_weak,
        has_error,
        least(*COLUMNS('^gamma_')) < 0 AS has_gap
    FROM linkage.merges
    INNER JOIN linkage.pair_odds ON merges.one = person_1 AND merges.other = person_2
    WHERE probability >= {{ linkage.threshold }} AND probability < 1
)

SELECT
    register_1,
    register_2,
    _exact_sum(1 - probability) AS expected_false,
    _exact_sum(if(is_weak, probability, 0)) AS weak_links,
    _exact_sum(if(is_weak AND has_error, probability, 0)) AS weak_with_errors,
    _exact_sum(if(is_weak AND has_error AND has_gap, probability, 0)) AS weak_with_gaps
FROM links
GROUP BY ALL
