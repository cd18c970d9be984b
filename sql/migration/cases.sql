-- Each candidate's attributes, and the ever narrower groups of like cases that they belong to.
-- Grain: cut, person_id, flow
-- Needs: migration
-- Storage: scratch
WITH described AS (
    SELECT
        candidates.* EXCLUDE (threshold, is_repeat, is_counted),
        sex,
        citizenship,
        locality_id,
        cohort_age(year, birth_date) AS age
    FROM migration.candidates
    INNER JOIN migration.travellers USING (cut, person_id)
    WHERE threshold = {{ migration.threshold }} AND is_counted
)

SELECT
    *,
    CASE
        -- Even these can change: a later crossing may show that one went unrecorded
        WHEN is_certain THEN [flow || ' certain']
        ELSE [
            flow || CASE WHEN is_still_there THEN ' still there' ELSE ' back' END,
            (days_after // 30)::VARCHAR,
            least(days_back // 30, 2)::VARCHAR,
            coalesce(citizenship, ''),
            coalesce(least(age // 20, 3)::VARCHAR, '')
        ]
    END AS traits
FROM described
