-- Each person's crossings, with the gaps between them. By popest's own choice, crossings with one
-- time stamp are reduced to their net effect, which is one entry, one exit or nothing. A gap is the
-- time between two crossings in the same direction, in which one must have gone unrecorded.
-- Thinning 0 has the crossings as they were recorded.
-- Grain: person_key, thinning, crossed_at
-- Source: National Bureau of Statistics of Moldova (n.d.), international migration, step 2
-- Storage: scratch
WITH net AS (
    SELECT
        person_key,
        thinning,
        crossed_at,
        sum(CASE WHEN is_entry THEN 1 ELSE -1 END)::INTEGER AS net_entries
    FROM migration.crossings_to_net
    GROUP BY person_key, thinning, crossed_at
),

with_gaps AS (
    SELECT
        person_key,
        thinning,
        crossed_at,
        crossed_at::DATE AS crossed_on,
        net_entries > 0 AS is_entry,
        -- The date of the crossing before, if it went the same way
        CASE
            WHEN (lag(net_entries) OVER itinerary > 0) = (net_entries > 0)
                THEN (lag(crossed_at) OVER itinerary)::DATE
        END AS gap_from
    FROM net
    WHERE net_entries <> 0
    WINDOW itinerary AS (PARTITION BY person_key, thinning ORDER BY crossed_at)

    UNION ALL

    -- Most itineraries need no second sort
    SELECT
        person_key,
        0,
        crossed_at,
        crossed_at::DATE,
        is_entry,
        CASE WHEN ends_gap THEN DATE '1970-01-01' + previous_day END
    FROM migration.ordered_crossings
    WHERE NOT is_tied AND person_key IN (
        SELECT person_key
        FROM migration.shortlist
        ANTI JOIN (FROM migration.gap_summaries WHERE needs_netting) AS others USING (person_key)
    )
)

SELECT
    with_gaps.*,
    coalesce(date_diff('day', gap_from, crossed_on) > max_gap_days, false) AS ends_long_gap
FROM with_gaps
CROSS JOIN migration.gap_limit
