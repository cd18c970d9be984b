-- The first row with births at an age above 0; whether any deaths have an age with nothing to say
-- which kind it is; and the share of the net figures that are just the balance of their row.
WITH balances AS (
    SELECT
        *,
        coalesce(immigrants, 0) - coalesce(emigrants, 0) AS abroad,
        coalesce(arrivals, 0) - coalesce(departures, 0) AS within
    FROM {{ table.rows }}
    WHERE _is_kept
)

SELECT
    min(_row) FILTER (births > 0 AND age ~ '[1-9].*'),
    bool_or(deaths > 0 AND age ~ '\d.*' AND triangle IS NULL AND birth_year IS NULL),
    avg((least(
        abs(net_migration - abroad), abs(net_migration - within), abs(net_migration - abroad - within)
    ) < 1e-6)::INTEGER) FILTER (net_migration <> 0)
FROM balances
