-- The persons whom each classification judges: those of the shortlist, or those who lose a crossing
-- in its thinning and still have one in its year.
-- Grain: classification, person_key
-- Storage: scratch
WITH thinned AS (
    SELECT DISTINCT classification, unthinned, person_key
    FROM migration.crossings_to_net
    INNER JOIN migration.classifications USING (thinning)
    WHERE thinning > 0 AND year(crossed_at) = year
)

SELECT *
FROM migration.traveller_attributes
SEMI JOIN migration.shortlist USING (classification, person_key)

UNION ALL

SELECT thinned.classification, attributes.* EXCLUDE (classification)
FROM thinned
INNER JOIN migration.traveller_attributes AS attributes
    ON unthinned = attributes.classification AND thinned.person_key = attributes.person_key
