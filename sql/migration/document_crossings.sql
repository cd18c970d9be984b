-- The crossings under each id that is searched, with ties netted and gaps marked as in
-- migration.net_crossings.
-- Grain: person_key, crossed_at
-- Needs: migration
-- Storage: scratch
WITH net AS (
    SELECT
        person_key,
        person_id,
        crossed_at,
        sum(CASE WHEN direction = 'in' THEN 1 ELSE -1 END) AS net_entries,
        min(birth_date) AS birth_date,
        min(sex) AS sex,
        min(citizenship) AS citizenship
    FROM staging.crossings
    WHERE birth_date IN (SELECT birth_date FROM migration.searched_birth_dates)
        {% if migration.join_documents %}
        OR birth_date IS NULL
        {% endif %}
    GROUP BY person_key, person_id, crossed_at
)

SELECT
    * EXCLUDE (net_entries),
    CASE WHEN net_entries > 0 THEN 1 ELSE -1 END AS sign,
    CASE
        WHEN (lag(net_entries) OVER itinerary > 0) = (net_entries > 0)
            THEN lag(crossed_at) OVER itinerary
    END AS gap_from
FROM net
WHERE net_entries <> 0
WINDOW itinerary AS (PARTITION BY person_key ORDER BY crossed_at)
