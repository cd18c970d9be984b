-- The candidates of the years to estimate, and of every classification that is or may be thinned,
-- each with their probability of being a migrant. `persons` is 0 for someone undecided who has
-- none, for lack of earlier years.
-- Grain: classification, person_id, flow
-- Storage: scratch
SELECT
    candidate_groups.* EXCLUDE (traits),
    thinning,
    is_latest,
    is_published,
    months_after,
    probability,
    coalesce(probability, is_certain::INTEGER)::DOUBLE AS persons,
    variance::DOUBLE AS variance
FROM migration.candidate_groups
INNER JOIN migration.classifications USING (classification, year)
LEFT JOIN migration.years_to_estimate USING (year, as_of)
LEFT JOIN migration.probabilities USING (classification, traits)
WHERE is_latest OR thinning > 0 OR months_after IS NOT NULL
