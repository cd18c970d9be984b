-- The sex, birth date, citizenship and locality of those who are classified. Each is the latest
-- known value in the classification's year and its two neighbours, and on a tie the smallest. A
-- locality that the localities source lacks counts as missing.
-- Grain: classification, person_key
-- Storage: scratch
WITH wanted AS (
    SELECT classification, person_key FROM migration.shortlist
    UNION
    SELECT classification, person_key
    FROM (SELECT DISTINCT person_key FROM migration.thinned_persons) AS thinned
    CROSS JOIN (FROM migration.spans WHERE is_latest) AS latest
),

recorded AS (
    SELECT
        classification,
        person_key,
        person_id,
        sex,
        birth_date,
        citizenship,
        locality_id AS recorded_locality,
        -epoch_us(max(crossed_at)) AS latest_first
    FROM migration.shortlisted_crossings
    INNER JOIN wanted USING (person_key)
    INNER JOIN migration.classifications USING (classification)
    WHERE abs(year(crossed_on) - classifications.year) <= 1 AND crossed_on <= as_of
    GROUP BY ALL
)

SELECT
    classification,
    person_key,
    min(person_id) AS person_id,
    -- Pairs compare by their first part, so the smallest pair holds the latest value
    {% for attribute in ['sex', 'birth_date', 'citizenship', 'locality_id'] %}
    min({'at': latest_first, 'value': {{ attribute | name }}})
        FILTER (WHERE {{ attribute | name }} IS NOT NULL).value AS {{ attribute | name }},
    {% endfor %}
FROM recorded
LEFT JOIN staging.localities ON recorded_locality = localities.locality_id
GROUP BY classification, person_key
