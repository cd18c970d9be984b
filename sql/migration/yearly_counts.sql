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
    GROUP BY year

    UNION ALL

    -- Less the net crossings that ties leave
    SELECT year(crossed_at), 'dropped_as_ties', -count(*)
    FROM (
        SELECT crossed_at
        FROM migration.crossings_to_net
        WHERE thinning = 0
        GROUP BY person_key, crossed_at
        HAVING count(*) > 1 AND 2 * sum(is_entry::INTEGER) <> count(*)
    ) AS ties
    GROUP BY year(crossed_at)
)

SELECT year::INTEGER AS year, measure, sum(amount)::BIGINT AS amount
FROM parts
INNER JOIN published USING (year)
GROUP BY year, measure
