-- The gaps and ties of each person who has any among the crossings that a classification observes.
-- Grain: classification, person_key
-- Storage: scratch
WITH marked AS (
    SELECT *, CASE WHEN ends_gap AND previous_day >= first_day THEN day - previous_day END AS gap
    FROM migration.ordered_crossings
    INNER JOIN migration.spans ON day >= first_day AND day <= last_day
    WHERE ends_gap OR is_tied
)

SELECT
    classification,
    person_key,
    bool_or(needs_netting) AS needs_netting,
    max(gap) AS longest_gap,
    sum((gap + 1) >> 1)::INTEGER AS imputed_days,  -- The second half of each gap
    count(CASE WHEN day BETWEEN year_from AND year_through THEN gap END) AS gaps_in_year,
    count(CASE WHEN day BETWEEN year_from AND year_through AND is_tied THEN 1 END) AS tied_in_year
FROM marked
GROUP BY classification, person_key
