-- The crossings under each id that is searched, with ties netted and gaps marked as in
-- migration.net_crossings. An id's birth date, sex and citizenship are the smallest on record.
-- Grain: person_key, moment
-- Needs: migration
-- Storage: scratch
WITH net AS (
    SELECT
        person_key,
        person_id,
        epoch_us(crossed_at) AS moment,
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
),

with_gaps AS (
    SELECT
        *,
        CASE
            WHEN net_entries * lag(net_entries) OVER itinerary > 0 THEN lag(moment) OVER itinerary
        END AS gap_from
    FROM net
    WHERE net_entries <> 0
    WINDOW itinerary AS (PARTITION BY person_key ORDER BY moment)
)

SELECT
    person_key,
    person_id,
    moment,
    CASE WHEN net_entries > 0 THEN 1 ELSE -1 END AS sign,
    gap_from,
    min(birth_date) OVER own AS birth_date,
    min(sex) OVER own AS sex,
    min(citizenship) OVER own AS citizenship,
    count(*) OVER own AS crossings,
    count(gap_from) OVER own AS gaps,
    moment = min(moment) OVER own AS is_first
FROM with_gaps
WINDOW own AS (PARTITION BY person_key)
