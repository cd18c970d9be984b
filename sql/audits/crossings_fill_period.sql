-- These months are inside the period but have no crossings, which makes travellers look like
-- migrants. Supply the missing files, or correct data_from and data_through under [migration].
-- Severity: warning
WITH recorded AS (
    SELECT date_trunc('month', crossed_on) AS month, count(*) AS crossings
    FROM staging.crossings
    GROUP BY ALL
),

months AS (
    SELECT unnest(generate_series(date_trunc('month', data_from), data_through, INTERVAL 1 MONTH))
        AS month
    FROM migration.period
)

SELECT DISTINCT strftime(month, '%Y-%m') AS month
FROM months
INNER JOIN migration.years ON abs(year(month) - years.year) <= 1
ANTI JOIN recorded USING (month)
-- With fewer than this, an empty month can be chance
WHERE (SELECT avg(crossings) FROM recorded) >= 20
