-- The persons with a recorded crossing in a year. Each attribute is the latest known value in
-- the triplet of that year and its two neighbours; on a tie it is the smallest.
-- Grain: year, person_id
-- Storage: scratch
WITH sightings AS (
    SELECT
        person_id,
        year(crossed_on) AS crossed_in,
        sex,
        birth_date,
        locality_id,
        -epoch_us(max(crossed_at)) AS latest_first
    FROM migration.covered_crossings
    GROUP BY person_id, year(crossed_on), sex, birth_date, locality_id
),

-- An unlisted locality counts as missing.
listed AS (
    SELECT sightings.*, localities.locality_id IS NOT NULL AS is_listed
    FROM sightings
    LEFT JOIN staging.localities ON sightings.locality_id = localities.locality_id
)

SELECT
    years.year,
    person_id,
    {% for attribute in ['sex', 'birth_date'] %}
    min({'at': latest_first, 'value': {{ attribute | name }}})
        FILTER (WHERE {{ attribute | name }} IS NOT NULL).value AS {{ attribute | name }},
    {% endfor %}
    min({'at': latest_first, 'value': locality_id}) FILTER (WHERE is_listed).value AS locality_id
FROM listed
INNER JOIN migration.years ON crossed_in BETWEEN years.year - 1 AND years.year + 1
WHERE years.has_look_back
GROUP BY years.year, person_id
HAVING bool_or(crossed_in = years.year)
