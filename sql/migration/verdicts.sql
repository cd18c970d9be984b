-- The 9/12 rule: the days spent on the side left in the window before each crossing, and on the
-- side entered in the window from it. A person's place on a day is where they are at its end.
-- Grain: year, person_id, one crossing in that year
-- Needs: migration
-- Storage: view
{% set window = migration.window_days %}
WITH numbered AS (
    SELECT
        itineraries.*,
        date_diff('day', make_date(year, 1, 1), crossed_on) AS day,
        date_diff('day', make_date(year, 1, 1), data_through) AS last_known_day
    FROM migration.itineraries
    INNER JOIN migration.years USING (year)
),

-- A crossing ends a stay that began on `since`, and begins one that ends on `until`.
-- No day after the end of the data counts, so an unfinished stay proves nothing.
stays AS (
    SELECT
        *,
        coalesce(lag(day) OVER itinerary, -{{ window }}) AS since,
        coalesce(lead(day) OVER itinerary, last_known_day + 1) AS until
    FROM numbered
    WINDOW itinerary AS (PARTITION BY year, person_id ORDER BY crossed_at, is_imputed DESC)
),

-- Stays on one side begin with crossings in one direction. Sum those that start in the window,
-- and take off what the last of them has beyond it; likewise backwards.
counted AS (
    SELECT
        *,
        sum(day - since) OVER back
            - greatest(day - {{ window }} - min(since) OVER back, 0) AS days_before,
        sum(until - day) OVER ahead
            - greatest(max(until) OVER ahead - day - {{ window }}, 0) AS days_after
    FROM stays
    WINDOW
        back AS (
            PARTITION BY year, person_id, is_entry ORDER BY day
            RANGE BETWEEN {{ window }} PRECEDING AND CURRENT ROW
        ),
        ahead AS (
            PARTITION BY year, person_id, is_entry ORDER BY day
            RANGE BETWEEN CURRENT ROW AND {{ window }} FOLLOWING
        )
)

SELECT
    year,
    person_id,
    crossed_on,
    is_entry,
    least(days_before, days_after) >= {{ migration.threshold_days }} AS is_migration
FROM counted
WHERE year(crossed_on) = counted.year
