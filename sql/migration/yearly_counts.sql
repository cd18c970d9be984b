-- Counts for marts.data_quality in each published year. They are the persons who crossed, those
-- left out, the crossings imputed for the rest in gaps that end in that year, and the crossings
-- dropped because they share a time stamp.
-- Grain: year, measure
-- Storage: cache
WITH published AS (SELECT classification, year FROM migration.classifications WHERE is_published),

-- Each part is summed before the union, so that Spark moves counts and not persons.
parts AS (
    SELECT year, 'persons' AS measure, count(*) AS amount
    FROM migration.crossing_summaries
    INNER JOIN published USING (classification)
    GROUP BY year

    UNION ALL

    SELECT year, 'imputed_crossings', sum(gaps_in_year)
    FROM migration.gap_summaries
    INNER JOIN published USING (classification)
    ANTI JOIN migration.shortlist USING (classification, person_key)
    GROUP BY year

    UNION ALL

    SELECT year, reason, count(*)
    FROM migration.exclusions
    INNER JOIN published USING (classification)
    GROUP BY year, reason

    UNION ALL

    SELECT year, 'imputed_crossings', count(*)
    FROM migration.day_counts
    INNER JOIN published USING (classification)
    WHERE is_imputed AND year(crossed_at) = year
    GROUP BY year

    UNION ALL

    SELECT year, 'dropped_as_ties', sum(tied_in_year)
    FROM migration.gap_summaries
    INNER JOIN published USING (classification)
    ANTI JOIN migration.shortlist USING (person_key)
    GROUP BY year

    UNION ALL

    -- For those on a shortlist, the recorded crossings less the net ones
    SELECT year(crossed_at), 'dropped_as_ties', count(*)
    FROM migration.classified_crossings
    WHERE thinning = 0
    GROUP BY year(crossed_at)

    UNION ALL

    SELECT year(crossed_on), 'dropped_as_ties', -count(*)
    FROM migration.net_crossings
    WHERE thinning = 0
    GROUP BY year(crossed_on)
)

SELECT year::INTEGER AS year, measure, sum(amount)::BIGINT AS amount
FROM parts
INNER JOIN published USING (year)
GROUP BY year, measure
