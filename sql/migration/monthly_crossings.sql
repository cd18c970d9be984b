-- The recorded crossings of each month, and those among them that cannot be used as they are.
-- Grain: month
-- Needs: migration
SELECT
    date_trunc('month', crossed_on)::DATE AS month,
    sum(recorded)::BIGINT AS recorded,
    min(crossed_on) AS first_on,
    max(crossed_on) AS last_on,
    _total(
        recorded,
        crossed_on < {{ migration.data_from }} OR crossed_on > {{ migration.data_through }}
    )::BIGINT AS outside_period,
    sum(unlisted_locality)::BIGINT AS unlisted_locality
FROM migration.daily_crossings
GROUP BY ALL
