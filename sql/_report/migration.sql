-- The nation's migrants. Only a provisional or corrected figure has limits.
SELECT
    year,
    immigrants,
    emigrants,
    net_migration,
    CASE
        WHEN is_provisional OR immigrants_lower < immigrants_upper
            OR emigrants_lower < emigrants_upper
            THEN COLUMNS('.*_(lower|upper)')
    END,
    is_provisional
FROM marts.migration_totals
ORDER BY year
