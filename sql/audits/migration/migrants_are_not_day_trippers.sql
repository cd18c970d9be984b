-- Over 2% of the migrants make many day trips. Where half of one goes unrecorded, the other
-- half then looks like a migration, and correct_unrecorded does not undo that.
-- Action: Supply the crossings with their times of day.
-- Severity: warning
-- Needs: migration
WITH rates AS (SELECT year, max(single_rate) AS rate FROM migration.thinning_rates GROUP BY year)

SELECT
    year,
    count(*) AS migrants,
    count(*) FILTER (WHERE tied_in_year >= 6 AND tied_in_year * rate > 0.02) AS day_trippers
FROM migration.candidates
INNER JOIN migration.classifications USING (classification, year)
INNER JOIN rates USING (year)
LEFT JOIN migration.gap_summaries USING (classification, person_key)
WHERE is_published AND is_main_threshold AND is_certain
GROUP BY year
HAVING day_trippers > greatest(0.02 * migrants, 2)
