-- The persons who crossed in each year, those left out, and the crossings imputed for the rest
-- in gaps that end in that year.
-- Storage: scratch
WITH published AS (FROM migration.cuts WHERE is_published),

not_shortlisted AS (
    SELECT year, count(*) AS persons, sum(gaps) AS imputed
    FROM migration.person_years
    INNER JOIN published USING (year)
    ANTI JOIN migration.shortlist USING (cut, person_key)
    GROUP BY year
),

counts AS (
    FROM not_shortlisted
    UNION ALL BY NAME
    SELECT
        year,
        count(*) AS persons,
        count(*) FILTER (WHERE reason = 'excluded_locality') AS excluded,
        count(*) FILTER (WHERE reason = 'gap_too_long') AS with_long_gap
    FROM migration.travellers
    INNER JOIN published USING (cut)
    LEFT JOIN migration.exclusions USING (cut, person_id)
    GROUP BY year
    UNION ALL BY NAME
    SELECT year, count(*) AS imputed
    FROM migration.day_counts
    INNER JOIN published USING (cut)
    WHERE is_imputed AND year(crossed_at) = year
    GROUP BY year
),

measures AS (
    SELECT
        year,
        _total(persons, true) AS travellers,
        _total(excluded, true) AS excluded_locality,
        _total(with_long_gap, true) AS gap_too_long,
        gap_too_long / nullif(travellers - excluded_locality, 0) AS gap_too_long_share,
        _total(imputed, true) AS imputed_crossings
    FROM counts
    GROUP BY year
)

SELECT 'migration' AS step, 'travellers' AS subject, year, measure, value
FROM measures
UNPIVOT (
    value FOR measure IN (
        travellers AS persons, excluded_locality, gap_too_long, gap_too_long_share,
        imputed_crossings
    )
)

UNION ALL

SELECT 'migration', 'travellers', year, 'frequent_crossers', count(*)
FROM migration.frequent_crossers
GROUP BY year
