-- The recorded crossings of each month, and those among them that cannot be used as they are.
-- Grain: month
-- Needs: migration
WITH by_locality AS (
    SELECT
        date_trunc('month', crossed_on)::DATE AS month,
        locality_id,
        count(*) AS recorded,
        min(crossed_on) AS first_on,
        max(crossed_on) AS last_on,
        count(*) FILTER (
            WHERE crossed_on < {{ migration.data_from }}
                OR crossed_on > {{ migration.data_through }}
        ) AS outside_period
    FROM staging.crossings
    GROUP BY ALL
)

SELECT
    month,
    sum(recorded)::BIGINT AS recorded,
    min(first_on) AS first_on,
    max(last_on) AS last_on,
    sum(outside_period)::BIGINT AS outside_period,
    sum(
        CASE WHEN by_locality.locality_id IS NOT NULL AND excluded IS NULL THEN recorded ELSE 0 END
    )::BIGINT AS unlisted_locality
FROM by_locality
LEFT JOIN staging.localities ON by_locality.locality_id = localities.locality_id
GROUP BY month
