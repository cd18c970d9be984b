-- The day of the base population, and the fraction of its year that has passed by its end.
-- A stock on 31 December is that of the next 1 January.
-- Grain: as_of
-- Needs: accounts
-- Storage: scratch
SELECT DISTINCT
    as_of,
    year(as_of)::INTEGER AS year,
    if(dayofyear(as_of) = 1, 0, dayofyear(as_of) / dayofyear(make_date(year(as_of), 12, 31)))
        AS fraction,
    year(as_of) + fraction <> {{ accounts.base_year }} AS is_moved  -- To 1 January of base_year
FROM (SELECT DISTINCT as_of FROM raw.base_population)
QUALIFY row_number() OVER (PARTITION BY year + fraction ORDER BY as_of) = 1
