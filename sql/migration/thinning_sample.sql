-- The persons whose crossings are thinned, in how many replicates, and the weight of each. A lost
-- crossing matters most to someone who has few, and copying them costs least. So frequent
-- travellers get fewer replicates, or only a sample of them gets any.
-- Grain: person_key
-- Storage: scratch
WITH persons AS (
    SELECT
        person_key,
        sum(crossings)::BIGINT AS crossings,
        -- A number from 0 to 1 that is as good as random, and the same in every engine
        sum(first_in_year::BIGINT * last_in_year * (first_in_year + crossings))::BIGINT
            % 9973 / 9973 AS draw
    FROM migration.crossing_summaries
    INNER JOIN migration.spans USING (classification)
    WHERE is_latest
    GROUP BY person_key
)

SELECT
    person_key,
    least(greatest(floor(effort / least(crossings, sampled_crossings)), 1), most_replicates)
        AS replicates,
    1 / (least(sampled_crossings / crossings, 1) * replicates) AS weight
FROM persons
CROSS JOIN migration.thinning_plan
WHERE draw < sampled_crossings / crossings
