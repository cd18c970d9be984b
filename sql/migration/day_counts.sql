-- The days that the rule counts for each crossing. days_after are those spent on the side entered,
-- in the window from the crossing. For the 9/12 rule, days_before are those spent on the side left,
-- in the window before it. The window is window_days under [migration]. A person's place on a day
-- is where they are at its end. migration.travellers has the person_id.
-- Grain: person_key, classification, step
-- Source: National Bureau of Statistics of Moldova (n.d.), international migration, step 6
-- Needs: migration
-- Storage: scratch
{% set window, per_day = migration.window, 2 ** 38 %}
WITH numbered AS (
    SELECT
        itineraries.*,
        date_diff('day', observed_from, crossed_on)::INTEGER + {{ 3 * window }} AS day,
        -- By day and time. An imputed crossing comes just before the next, or last in its day
        day * {{ per_day }} + least(
            2 * (epoch_us(crossed_at) - epoch_us(crossed_on::TIMESTAMP)) + 1 - is_imputed::INTEGER,
            {{ per_day - 1 }}
        ) AS position,
        CASE WHEN is_entry THEN day ELSE -day END AS signed_day
    FROM migration.itineraries
    INNER JOIN migration.classifications USING (classification)
),

-- Entries and exits alternate. So the days on one side are the sum of the dates on which its stays
-- end, less the sum of those on which they begin. That is at most a window, unless one stay runs
-- over the window's edge and leaves a date unpaired: every date's number is far larger.
summed AS (
    SELECT
        *,
        row_number() OVER itinerary AS step,
        {% if migration.looks_back %}
        (sum(signed_day) OVER back)::INTEGER AS sum_back,
        abs(sum_back) > {{ window }} AS was_there,  -- On the side left as the window opens
        {% endif %}
        (sum(signed_day) OVER ahead)::INTEGER AS sum_ahead,
        abs(sum_ahead) > {{ window }} AS is_still_there  -- On the side entered at as_of
    FROM numbered
    WINDOW
        itinerary AS (PARTITION BY person_key, classification ORDER BY position),
        back AS (itinerary RANGE BETWEEN {{ window * per_day }} PRECEDING AND CURRENT ROW),
        ahead AS (itinerary RANGE BETWEEN CURRENT ROW AND {{ window * per_day }} FOLLOWING)
)

-- A stay that runs over the window's edge is cut there. No day after as_of is counted.
SELECT
    person_key,
    classification,
    step::INTEGER AS step,
    crossed_at,
    crossed_on,
    is_entry,
    is_imputed,
    ends_long_gap,
    {% if migration.looks_back %}
    CASE WHEN is_entry THEN sum_back ELSE -sum_back END
        - CASE WHEN was_there THEN day - {{ window }} ELSE 0 END AS days_before,
    {% else %}
    NULL::INTEGER AS days_before,
    {% endif %}
    greatest({{ window - 1 }} - date_diff('day', crossed_on, as_of)::INTEGER, 0) AS days_to_come,
    CASE WHEN is_still_there THEN day + {{ window }} - days_to_come ELSE 0 END
        - CASE WHEN is_entry THEN sum_ahead ELSE -sum_ahead END AS days_after,
    is_still_there
FROM summed
INNER JOIN migration.classifications USING (classification)
