-- The persons classified in each year, those left out, and those whose itinerary was repaired.
-- Storage: scratch
WITH repairs AS (
    SELECT years.year, person_id, count(*) AS imputed
    FROM migration.net_crossings
    INNER JOIN migration.years
        ON year(gap_from) >= years.year - 1 AND year(crossed_on) <= years.year + 1
    WHERE gap_from IS NOT NULL
    GROUP BY ALL
),

measures AS (
    SELECT
        year,
        count(*)::DOUBLE AS persons,
        count(*) FILTER (WHERE reason = 'excluded_locality')::DOUBLE AS excluded_locality,
        count(*) FILTER (WHERE reason = 'gap_too_long')::DOUBLE AS gap_too_long,
        gap_too_long / nullif(persons - excluded_locality, 0) AS gap_too_long_share,
        count(imputed) FILTER (WHERE reason IS NULL)::DOUBLE AS repaired,
        coalesce(sum(imputed) FILTER (WHERE reason IS NULL), 0)::DOUBLE AS imputed_crossings
    FROM migration.travellers
    LEFT JOIN migration.excluded_persons USING (year, person_id)
    LEFT JOIN repairs USING (year, person_id)
    GROUP BY year
)

SELECT 'migration' AS step, 'travellers' AS subject, year, measure, value
FROM measures
UNPIVOT (
    value FOR measure IN (
        persons, excluded_locality, gap_too_long, gap_too_long_share, repaired, imputed_crossings
    )
)
