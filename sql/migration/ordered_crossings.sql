-- Every crossing, with what its neighbours in the person's itinerary show. A tie is two crossings
-- with one time stamp, and a gap the time between two crossings in the same direction. A tied exit
-- and entry are a day trip, and are passed over. Days are numbered from 1970.
-- Grain: none (each row is a recorded crossing)
-- Needs: migration
-- Storage: scratch
{% set per_day, long_ago = 2 * 86400 * 1000000, -(2 ** 60) %}
-- This is the only model that sorts every crossing, and integers sort twice as fast as ids. So the
-- time and the direction are packed into one number: `>> 1` is the time, and `& 1` marks an entry.
WITH packed AS (
    SELECT
        person_key,
        2 * epoch_us(crossed_at) + CASE WHEN direction = 'in' THEN 1 ELSE 0 END AS moment
    FROM migration.covered_crossings
),

-- A neighbour that does not exist gets a time long ago, as NULLs would slow every comparison.
neighbours AS (
    SELECT
        *,
        lead(moment, 1, {{ long_ago }}) OVER itinerary AS ahead_1,
        {% for n in (1, 2, 3) %}
        lag(moment, {{ n }}, {{ long_ago - 2 * n }}) OVER itinerary AS back_{{ n }},
        {% endfor %}
    FROM packed
    WINDOW itinerary AS (PARTITION BY person_key ORDER BY moment)
),

ties AS (
    SELECT
        *,
        moment & 1 = 1 AS is_entry,
        moment | 1 = ahead_1 | 1 AS tie_ahead,
        moment | 1 = back_1 | 1 AS tie_1,
        back_1 | 1 = back_2 | 1 AS tie_2,
        back_2 | 1 = back_3 | 1 AS tie_3,
        moment & 1 = back_1 & 1 AND back_1 > {{ long_ago }} AS same_as_1,
        CASE WHEN tie_2 THEN back_3 ELSE back_1 END AS previous
    FROM neighbours
)

SELECT
    person_key,
    make_timestamp(moment >> 1) AS crossed_at,
    floor(moment / {{ per_day }})::INTEGER AS day,
    floor(previous / {{ per_day }})::INTEGER AS previous_day,
    is_entry,
    tie_1 OR tie_ahead AS is_tied,
    -- Only migration.net_crossings can settle a duplicate, or one day trip after another
    tie_1 AND (same_as_1 OR tie_3) AS needs_netting,
    moment & 1 = previous & 1 AND previous > {{ long_ago }} AND NOT is_tied AS ends_gap,
    -- True where a crossing is shown to be missing, and false where one is recorded whose loss
    -- would have shown in the same way. The order of tied crossings is unknown, so only a gap
    -- between untied ones shows a loss. Were one crossing of a day trip lost, the other would make
    -- such a gap with the crossing before or after the trip.
    CASE
        WHEN tie_ahead THEN NULL
        WHEN tie_1
            THEN CASE WHEN back_2 > {{ long_ago }} AND NOT (same_as_1 OR tie_3) THEN false END
        WHEN tie_2 THEN CASE WHEN back_1 <> back_2 THEN false END
        -- Within half an hour, it is one crossing that was scanned twice
        WHEN same_as_1 THEN CASE WHEN moment - back_1 > {{ per_day // 48 }} THEN true END
        WHEN moment & 1 = back_2 & 1 AND back_2 > {{ long_ago }} AND NOT tie_3 THEN false
    END AS shows_loss,
    CASE WHEN tie_1 THEN back_2 & 1 = 0 ELSE NOT is_entry END AS tests_entry  -- Or else an exit
FROM ties
