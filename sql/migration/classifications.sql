-- The classifications to run. A classification is one year, judged on the crossings known by the
-- date as_of. Besides the published years there are those of the backtest, and the earlier years
-- from which a provisional one takes its probabilities. A year that uses all the crossings is also
-- classified in each of migration.thinnings. The 9/12 rule observes the year and its two
-- neighbours, and the 12/16 rule the whole history.
-- Grain: classification
-- Source: National Bureau of Statistics of Moldova (n.d.), international migration, step 1
-- Needs: migration
-- Storage: scratch
WITH wanted AS (
    SELECT year, as_of FROM migration.years_to_estimate
    UNION
    SELECT past_year, past_as_of FROM migration.training_years
    UNION
    SELECT year, data_through
    FROM migration.calendar
    WHERE year IN (SELECT past_year FROM migration.training_years)
        -- count_once must also see the migrations before the configured years
        OR ({{ migration.count_once }} AND has_look_back AND year < {{ migration.years | max }})
)

SELECT
    row_number() OVER (ORDER BY thinning, year, as_of)::INTEGER AS classification,
    year,
    as_of,
    thinning,  -- 0 for the crossings as they were recorded
    -- The classification of the same year and date in thinning 0
    dense_rank() OVER (ORDER BY year, as_of)::INTEGER AS unthinned,
    as_of = calendar.data_through AND thinning = 0 AS is_latest,  -- It uses all that was delivered
    is_latest AND is_configured AS is_published,
    as_of >= final_on AS is_final,
    -- For marts.migration_sensitivity
    is_latest AND is_final AND (is_configured OR {{ migration.count_once }})
        AS has_other_thresholds,
    {% if migration.looks_back %}
    make_date(year - 1, 1, 1) AS observed_from,
    least(make_date(year + 1, 12, 31), as_of) AS observed_through
    {% else %}
    data_from AS observed_from,
    as_of AS observed_through
    {% endif %}
FROM wanted
INNER JOIN migration.calendar USING (year)
CROSS JOIN migration.period
INNER JOIN (SELECT 0 AS thinning UNION ALL SELECT thinning FROM migration.thinnings)
    ON thinning = 0 OR as_of = calendar.data_through
