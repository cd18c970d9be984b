-- What each thinning adds to a published flow or takes from it, person by person. `correction` sums
-- to the flow with no crossing lost, less the recorded one.
-- Grain: year, thinning, classification, person_id, flow
-- Storage: scratch
SELECT
    scales.year,
    weighted_candidates.* EXCLUDE (year, thinning),
    thinnings.*,
    abs(weight) AS weight,
    weight * scale * persons AS change,
    coefficient * change AS correction
FROM migration.thinned_candidates
INNER JOIN migration.thinnings USING (thinning)
INNER JOIN migration.weighted_candidates USING (classification, person_id, flow)
INNER JOIN migration.thinning_scales AS scales
    ON weighted_candidates.year = thinned_year AND weighted_candidates.flow = scales.flow
