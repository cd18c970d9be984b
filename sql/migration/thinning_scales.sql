-- The years whose thinnings correct each published flow, and how much each counts. A final year has
-- only its own. A provisional one takes its probabilities from earlier years, and so inherits their
-- false migrants: it borrows their correction, in proportion to its flow. Its own thinning then
-- counts only for the change since in the unrecorded share. The method is popest's own.
-- Grain: year, flow, thinned_year
-- Storage: scratch
WITH flows AS (
    SELECT year, as_of, is_published, flow, recorded, coalesce(single_rate, 0) AS rate
    FROM (
        SELECT
            classification,
            flow,
            -- A false immigrant mostly lacks an exit, and a false emigrant an entry
            CASE flow WHEN 'immigration' THEN 'out' ELSE 'in' END AS direction,
            sum(persons) AS recorded
        FROM migration.weighted_candidates
        WHERE is_latest
        GROUP BY classification, flow
    )
    INNER JOIN migration.classifications USING (classification)
    LEFT JOIN migration.thinning_rates USING (year, direction)
),

borrowed AS (
    SELECT
        own.year,
        own.flow,
        past.year AS thinned_year,
        own.recorded / sum(past.recorded) OVER (PARTITION BY own.year, own.flow) AS scale,
        past.rate AS past_rate
    FROM flows AS own
    INNER JOIN migration.training_years USING (year, as_of)
    INNER JOIN flows AS past ON past.year = past_year AND past.flow = own.flow
    WHERE own.is_published
)

SELECT year, flow, thinned_year, scale FROM borrowed

UNION ALL

SELECT year, flow, year, 1 - coalesce(avg(past_rate) / nullif(rate, 0), 0)
FROM flows
LEFT JOIN borrowed USING (year, flow)
WHERE is_published
GROUP BY year, flow, rate
