-- The age groups whose movers a year's file lacks, and the part of each group that is missing.
-- Grain: year, flow, age_from
-- Storage: scratch
WITH without_children AS (
    SELECT year, flow, min(age_from) AS youngest
    FROM accounts.internal_rows
    WHERE left_out IS NULL
    GROUP BY year, flow
    HAVING youngest >= 15
)

SELECT year, flow, unnest([0, 5, 10]) AS age_from, 1 AS missing_part FROM without_children
UNION ALL
-- The 15-year-olds
SELECT year, flow, 15, 1 / 5 FROM without_children WHERE youngest > 15
