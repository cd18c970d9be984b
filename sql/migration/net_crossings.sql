-- Each person's crossings in order, with those at one time stamp reduced to their net effect.
-- Grain: person_id, crossed_at
-- Needs: migration
-- Storage: scratch
WITH net AS (
    SELECT
        person_key,
        person_id,
        crossed_at,
        crossed_on,
        sum(CASE WHEN direction = 'in' THEN 1 ELSE -1 END) AS entries
    FROM migration.shortlisted_crossings
    GROUP BY person_key, person_id, crossed_at, crossed_on
),

with_gaps AS (
    SELECT
        person_key,
        person_id,
        crossed_at,
        crossed_on,
        entries > 0 AS is_entry,
        -- The date of the crossing before, if it went the same way: one between is unrecorded
        CASE
            WHEN (lag(entries) OVER itinerary > 0) = (entries > 0)
                THEN lag(crossed_on) OVER itinerary
        END AS gap_from
    FROM net
    WHERE entries <> 0
    WINDOW itinerary AS (PARTITION BY person_key, person_id ORDER BY crossed_at)
)

SELECT
    *,
    -- The imputed crossing halves the gap
    coalesce(date_diff('day', gap_from, crossed_on) > 2 * {{ migration.max_imputed_days }}, false)
        AS ends_long_gap
FROM with_gaps
