-- The crossings between data_from and data_through under [migration]. Outside that period the files
-- are incomplete, so a crossing that seems unrecorded may only not have been delivered. With
-- join_documents, the crossings under a joined id are the other id's.
-- Grain: none (each row is a recorded crossing)
-- Needs: migration
-- Storage: view
{% if migration.join_documents %}
WITH joined AS (
    SELECT
        crossings.* EXCLUDE (person_key, person_id),
        coalesce(joined_documents.person_id, crossings.person_id) AS person_id
    FROM staging.crossings
    LEFT JOIN migration.joined_documents ON crossings.person_id = alias
)

SELECT hash(person_id, '----' || person_id) AS person_key, *
FROM joined
{% else %}
SELECT *
FROM staging.crossings
{% endif %}
WHERE true
    {% if migration.data_from %}
    AND crossed_at >= {{ migration.data_from }}
    {% endif %}
    {% if migration.data_through %}
    AND crossed_at < {{ migration.data_through }} + 1
    {% endif %}
