-- Every crossing, with what its neighbours in the person's itinerary show. A tie is two crossings
-- with one time stamp, and a gap the time between two crossings in the same direction. Days are
-- numbered from 1970.
-- Grain: none (each row is a recorded crossing)
-- Needs: migration
-- Storage: scratch
{% set per_day = 2 * 86400 * 1000000 %}
-- This is the only model that sorts every crossing, and integers sort twice as fast as ids. So the
-- time and the direction are packed into one number: `>> 1` is the time, and `& 1` marks an entry.
WITH packed AS (
    SELECT
        person_key,
        2 * epoch_us(crossed_at) + CASE WHEN direction = 'in' THEN 1 ELSE 0 END AS moment
    FROM migration.covered_crossings
),

neighbours AS (
    SELECT
        *,
        lead(moment) OVER itinerary AS ahead_1,
        lag(moment) OVER itinerary AS back_1,
        lag(moment, 2) OVER itinerary AS back_2,
        lag(moment, 3) OVER itinerary AS back_3
    FROM packed
    WINDOW itinerary AS (PARTITION BY person_key ORDER BY moment)
)

SELECT
    person_key,
    floor(moment / {{ per_day }})::INTEGER AS day,
    floor(back_1 / {{ per_day }})::INTEGER AS previous_day,
    moment & 1 = 1 AS is_entry,
    moment & 1 = back_1 & 1 AS ends_gap,
    moment >> 1 = back_1 >> 1 AS is_tie,
    -- True where a crossing is shown to be missing, and false where one is recorded whose loss
    -- would have shown in the same way. The order of tied crossings is unknown, so only a gap
    -- between untied ones shows a loss. A tied entry and exit are a day trip: were one of them
    -- lost, the other would make such a gap with the crossing before or after the trip.
    CASE
        WHEN moment >> 1 = ahead_1 >> 1 THEN NULL
        WHEN is_tie THEN CASE WHEN ends_gap OR back_2 >> 1 = back_3 >> 1 THEN NULL
            WHEN back_2 IS NOT NULL THEN false END
        WHEN back_1 >> 1 = back_2 >> 1 THEN CASE WHEN back_1 <> back_2 THEN false END
        WHEN ends_gap THEN true
        WHEN back_2 >> 1 = back_3 >> 1 THEN NULL
        WHEN moment & 1 = back_2 & 1 THEN false
    END AS shows_loss,
    CASE WHEN is_tie THEN back_2 ELSE moment END & 1 = 0 AS tests_entry  -- Or else an exit
FROM neighbours
