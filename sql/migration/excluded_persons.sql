-- The persons who are left out of a year's classification. Nothing makes up for them.
-- Grain: year, person_id
-- Needs: migration
WITH long_gaps AS (
    SELECT DISTINCT years.year, person_id
    FROM migration.net_crossings
    INNER JOIN migration.years
        ON year(gap_from) >= years.year - 1 AND year(crossed_on) <= years.year + 1
    -- The imputed crossing halves the gap
    WHERE date_diff('day', gap_from, crossed_on) > 2 * {{ migration.max_imputed_days }}
)

SELECT
    travellers.year,
    travellers.person_id,
    CASE WHEN localities.excluded THEN 'excluded_locality' ELSE 'gap_too_long' END AS reason
FROM migration.travellers
LEFT JOIN staging.localities ON travellers.locality_id = localities.locality_id
LEFT JOIN long_gaps ON travellers.year = long_gaps.year AND travellers.person_id = long_gaps.person_id
WHERE localities.excluded OR long_gaps.person_id IS NOT NULL
