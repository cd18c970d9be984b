-- Recorded border crossings. One that is recorded under an alias belongs to that person.
-- person_key is a 64-bit hash that stands for person_id in later models. Spark divides the
-- crossings among its machines by it, so every later window, grouping and join of persons names it,
-- and no row has to move between machines again.
-- Grain: none (each row is a recorded crossing)
-- Needs: migration
-- Storage: view
WITH identified AS (
    SELECT
        crossings.* EXCLUDE (person_id),
        {% if migration.join_documents or built('staging.aliases') %}
        crossings.person_id AS recorded_as,
        {% endif %}
        {% if built('staging.aliases') %}
        coalesce(aliases.person_id, crossings.person_id) AS person_id
    FROM raw.crossings
    LEFT JOIN staging.aliases ON crossings.person_id = alias
        {% else %}
        person_id
    FROM raw.crossings
        {% endif %}
)

SELECT
    -- DuckDB's hash of an id alone is the same for many 16-digit ids, but not with a shifted copy
    hash(person_id, '----' || person_id) AS person_key,
    * EXCLUDE (locality_id),
    crossed_at::DATE AS crossed_on,
    {{ ('locality_id' | name) if built('raw.localities') else 'all' }} AS locality_id
FROM identified
