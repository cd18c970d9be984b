-- What each candidate adds to a year's figures, as up to three measures that can each be summed.
-- `persons` is their probability of being a migrant, and `variance` their part of the total's
-- variance. `unlearnt` is 1 for someone undecided who has no probability, for lack of earlier
-- years.
-- Grain: classification, person_id, flow, measure
-- Storage: scratch
WITH measured AS (
    SELECT
        candidate_groups.*,
        is_latest,
        months_after,
        coalesce(probability, is_certain::INTEGER)::DOUBLE AS persons,
        variance::DOUBLE AS variance,
        CASE WHEN probability IS NULL AND NOT is_certain THEN 1::DOUBLE END AS unlearnt
    FROM migration.candidate_groups
    INNER JOIN migration.classifications USING (classification, year)
    INNER JOIN migration.years_to_estimate USING (year, as_of)
    LEFT JOIN migration.probabilities USING (classification, person_id, flow)
    WHERE thinning = 0
)

SELECT * EXCLUDE (traits)
FROM measured
UNPIVOT (amount FOR measure IN (persons, variance, unlearnt))
