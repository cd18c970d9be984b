-- These months are inside the period but have no crossings, which makes travellers look like
-- migrants. Supply the missing files, or correct data_from and data_through under [migration].
-- Severity: warning
WITH months AS (
    SELECT unnest(generate_series(date_trunc('month', data_from), data_through, INTERVAL 1 MONTH))
        AS month
    FROM migration.period
)

SELECT DISTINCT strftime(month, '%Y-%m') AS month
FROM months
INNER JOIN migration.years ON abs(year(month) - years.year) <= 1
ANTI JOIN migration.monthly_crossings USING (month)
-- With fewer than this, an empty month can be chance
WHERE (SELECT avg(recorded) FROM migration.monthly_crossings) >= 20
