-- What each candidate adds to a year's figures, as up to three measures that can each be summed.
-- `persons` is their probability of being a migrant, times any factor of migration.corrections.
-- `variance` is their part of the total's variance. `unlearnt` is 1 for someone undecided who has
-- no probability, for lack of earlier years.
-- Grain: classification, person_id, flow, measure
-- Storage: scratch
WITH measured AS (
    SELECT
        weighted_candidates.*
        {% if built('migration.corrections') %}
        REPLACE (
            persons * coalesce(factor, 1) AS persons,
            nullif(coalesce(variance, 0) + coalesce(correction_variance, 0), 0) AS variance
        )
        {% endif %},
        CASE WHEN probability IS NULL AND NOT is_certain THEN 1::DOUBLE END AS unlearnt
    FROM migration.weighted_candidates
    {% if built('migration.corrections') %}
    LEFT JOIN migration.corrections USING (classification, person_id, flow)
    {% endif %}
    WHERE is_published OR months_after IS NOT NULL
)

SELECT
    classification, year, person_id, flow, crossed_on, sex, age, citizenship, locality_id,
    is_certain, is_still_there, is_latest, months_after, measure, amount
FROM measured
UNPIVOT (amount FOR measure IN (persons, variance, unlearnt))
