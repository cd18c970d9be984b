-- The crossings of each person in each classification, repaired so that entries and exits
-- alternate. Between two crossings in the same direction, the opposite one is imputed halfway,
-- rounding down.
-- Grain: person_key, classification, crossed_at, is_imputed
-- Source: National Bureau of Statistics of Moldova (n.d.), international migration, steps 2 to 4
-- Storage: view
WITH included AS (
    SELECT person_key, classification, thinning, observed_from, observed_through
    FROM migration.travellers
    INNER JOIN migration.classifications USING (classification)
    ANTI JOIN migration.exclusions USING (person_key, classification)
)

SELECT
    person_key,
    classification,
    crossed_at,  -- An imputed crossing has that of the next recorded one
    is_imputed,
    CASE
        WHEN is_imputed THEN gap_from + floor(date_diff('day', gap_from, crossed_on) / 2)::INTEGER
        ELSE crossed_on
    END AS crossed_on,
    is_entry <> is_imputed AS is_entry,
    ends_long_gap AND NOT is_imputed AS ends_long_gap
FROM migration.net_crossings
INNER JOIN included USING (person_key, thinning)
CROSS JOIN unnest([false, true]) AS kinds (is_imputed)
WHERE crossed_on BETWEEN observed_from AND observed_through
    AND (NOT is_imputed OR gap_from >= observed_from)
