-- What each thinning adds to a flow or takes from it, person by person. `correction` sums to the
-- flow with no crossing lost, less the recorded one.
-- Grain: thinning, classification, person_id, flow
-- Storage: scratch
SELECT
    weighted_candidates.* EXCLUDE (thinning),
    thinnings.*,
    abs(weight) AS weight,
    weight * persons AS change,
    coefficient * change AS correction
FROM migration.thinned_candidates
INNER JOIN migration.thinnings USING (thinning)
INNER JOIN migration.weighted_candidates USING (classification, person_id, flow)
