-- The candidates among those who lose a crossing in a thinning. As thinned they have a positive
-- weight and as recorded a negative one, so that a sum gives the change.
-- Grain: thinning, classification, person_id, flow
-- Storage: view
-- Spark: returns
SELECT
    thinned_persons.thinning,
    classification,
    person_id,
    flow,
    CASE WHEN classifications.thinning = 0 THEN -weight ELSE weight END AS weight
FROM migration.candidates
INNER JOIN migration.classifications USING (classification)
INNER JOIN migration.thinned_persons USING (person_key)
INNER JOIN migration.thinning_sample USING (person_key)
WHERE is_main_threshold AND is_counted
    AND (classifications.is_latest OR classifications.thinning = thinned_persons.thinning)
