-- The persons who are left out of a classification, because they live in an excluded locality or
-- have a gap that is too long to repair (migration.gap_limit).
-- Grain: classification, person_id
-- Source: National Bureau of Statistics of Moldova (n.d.), international migration, steps 4 and 5
-- Needs: migration
-- Storage: scratch
WITH long_gaps AS (
    SELECT DISTINCT person_key, classification, true AS has_long_gap
    FROM migration.net_crossings
    INNER JOIN migration.classifications USING (thinning)
    WHERE ends_long_gap AND gap_from >= observed_from AND crossed_on <= observed_through
        {% if not migration.looks_back %}
        -- By popest's own choice, only in the years that the gap or the window after it touches
        AND year BETWEEN year(gap_from) AND year(crossed_on + {{ migration.window - 1 }})
        {% endif %}
)

SELECT
    person_key,
    classification,
    person_id,
    CASE WHEN localities.excluded THEN 'excluded_locality' ELSE 'gap_too_long' END AS reason
FROM migration.travellers
LEFT JOIN staging.localities ON travellers.locality_id = localities.locality_id
LEFT JOIN long_gaps USING (person_key, classification)
WHERE localities.excluded OR has_long_gap
