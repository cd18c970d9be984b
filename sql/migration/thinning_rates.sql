-- The shares of the recorded crossings that are dropped again, to see what unrecorded ones do to
-- the flows. A single thinning drops the share that is unrecorded, and a double one does so twice.
-- A year with little evidence leans on all years, which count as 20 crossings of its own.
-- They in turn lean on 20 with no loss.
-- Grain: year, direction
-- Storage: scratch
WITH shares AS (
    SELECT
        year,
        direction,
        coalesce(missing, 0) AS missing,
        coalesce(missing + recorded, 0) AS tested,
        coalesce(sum(missing) OVER all_years / (sum(missing + recorded) OVER all_years + 20), 0)
            AS pooled
    FROM migration.calendar
    CROSS JOIN unnest(['in', 'out']) AS directions (direction)
    LEFT JOIN migration.unrecorded_shares USING (year, direction)
    WINDOW all_years AS (PARTITION BY direction)
)

SELECT
    year,
    direction,
    missing,
    tested,
    (missing + 20 * pooled) / (tested + 20) AS single_rate,
    1 - (1 - single_rate) ** 2 AS double_rate
FROM shares
