-- The gaps and ties of each person who has any among the crossings that a classification observes.
-- Grain: classification, person_key
-- Storage: scratch
SELECT
    classification,
    person_key,
    bool_or(is_tie) AS has_tie,
    max(day - previous_day) AS longest_gap,
    sum((day - previous_day + 1) >> 1)::INTEGER AS imputed_days,  -- The second half of each gap
    sum((day BETWEEN year_from AND year_through)::INTEGER)::INTEGER AS gaps_in_year
FROM migration.ordered_crossings
INNER JOIN migration.spans ON previous_day >= first_day AND day <= last_day
WHERE ends_gap OR is_tie
GROUP BY classification, person_key
