-- The configured years, and whether the data cover the windows around their crossings.
-- Grain: year
SELECT
    year,
    data_through,
    has_look_back,  -- A year without it is left out
    year_end <= data_through AS has_ended,  -- Until it has, no upper limit exists
    final_on > data_through AS is_provisional
FROM migration.calendar
WHERE is_configured
