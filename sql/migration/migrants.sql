-- Migrants, each dated at their first migration of the year in that direction.
-- A person can be both an immigrant and an emigrant in one year.
-- Grain: year, person_id, flow
SELECT
    year,
    person_id,
    CASE WHEN is_entry THEN 'immigration' ELSE 'emigration' END AS flow,
    min(crossed_on) AS crossed_on
FROM migration.verdicts
WHERE is_migration
GROUP BY year, person_id, is_entry
