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
        localities.locality_id,
        -epoch_us(last_crossed_at) AS latest_first
    FROM migration.traveller_records AS records
    INNER JOIN wanted USING (person_key)
    INNER JOIN migration.classifications USING (classification)
    LEFT JOIN staging.localities ON records.locality_id = localities.locality_id
    WHERE abs(records.year - classifications.year) <= 1 AND known_by <= as_of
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
GROUP BY classification, person_key
