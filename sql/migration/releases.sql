-- The figures that are wanted: each year as the data stand, and for the backtest, each final
-- year as it stood some months after its end.
-- Grain: year, as_of
-- Needs: migration
-- Storage: scratch
WITH years AS (FROM migration.calendar WHERE is_configured AND has_look_back)

SELECT year, data_through AS as_of, NULL::INTEGER AS months_after FROM years

UNION ALL

SELECT year, last_day(year_end + to_months(months_after)) AS as_of, months_after
FROM years
CROSS JOIN unnest({{ migration.backtest_months }}::INTEGER[]) AS horizons (months_after)
WHERE final_on <= data_through AND last_day(year_end + to_months(months_after)) < final_on
