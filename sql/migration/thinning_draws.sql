-- The crossings of migration.thinning_sample, each with the replicate that drops it, if any, and
-- whether a single thinning already does. A draw follows from the id, the time and the direction,
-- so it is the same in every build and every engine.
-- Grain: none (each row is a recorded crossing)
-- Needs: migration
-- Storage: scratch
{% set prime = 2147483647 %}
WITH seeds AS (
    SELECT person_key, replicates, ('0x' || left(md5(min(person_id)), 7))::BIGINT AS seed
    FROM migration.traveller_records
    INNER JOIN migration.thinning_sample USING (person_key)
    GROUP BY person_key, replicates
),

-- Squaring modulo a prime mixes the numbers. md5 for each crossing would take ten times as long.
mixed AS (
    SELECT
        person_key,
        crossed_at,
        is_entry,
        CASE WHEN is_entry THEN 'in' ELSE 'out' END AS direction,
        year(crossed_at) AS year,
        seed,
        replicates,
        (epoch_us(crossed_at) % {{ prime }} * 48271 + seed * (3 - is_entry::INTEGER)) % {{ prime }}
            AS x
    FROM migration.ordered_crossings
    INNER JOIN seeds USING (person_key)
),

mixed_again AS (SELECT *, (x * x + seed) % {{ prime }} AS y FROM mixed),

drawn AS (SELECT *, (y * y + seed) % {{ prime }} / {{ prime }} AS draw FROM mixed_again),

placed AS (
    SELECT *, floor(draw / width)::INTEGER AS replicate, draw - replicate * width AS remainder
    FROM drawn
    CROSS JOIN migration.thinning_plan
)

SELECT
    person_key,
    crossed_at,
    is_entry,
    CASE
        WHEN replicate < replicates AND remainder
            < {{ ('double_rate' if migration.correct_unrecorded else 'single_rate') | name }}
            THEN replicate
    END AS dropped_in,
    CASE WHEN remainder < single_rate THEN 1 ELSE 2 END AS dropped_from_level
FROM placed
LEFT JOIN migration.thinning_rates USING (year, direction)
