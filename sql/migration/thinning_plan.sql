-- How much thinning a build can afford. Every build thins a small sample, which is enough for a
-- warning. With correct_unrecorded under [migration], it classifies thinned copies of about as many
-- crossings as there are. Each crossing is dropped in at most one replicate: it draws a number from
-- 0 to 1, and each replicate owns a stretch of `width` of them.
-- Grain: one row
-- Needs: migration
-- Storage: scratch
-- Spark: returns
{% set rate = ('double_rate' if migration.correct_unrecorded else 'single_rate') | name %}
WITH travellers AS (
    SELECT count(*) AS persons, sum(crossings) AS crossings
    FROM migration.crossing_summaries
    INNER JOIN migration.spans USING (classification)
    WHERE is_latest
),

rates AS (
    SELECT
        max({{ rate }}) AS width,
        sum(single_rate * (tested + 1)) / sum(tested + 1) AS mean_rate
    FROM migration.thinning_rates
)

SELECT
    width,
    floor(least(1 / width, {{ migration.most_replicates }}))::INTEGER AS most_replicates,
    -- A person with n crossings is thinned effort / n times. Each time they need a copy with a
    -- chance of about n * rate, so the copies hold effort * rate of the crossings.
    {% if migration.correct_unrecorded %}
    greatest(0.5 * crossings, 2500000) / (3 * mean_rate * crossings) AS effort,
    effort AS sampled_crossings  -- Someone with more crossings than this may be left out
    {% else %}
    100000 / (mean_rate * crossings) AS effort,
    least(effort, 300000 / persons) AS sampled_crossings
    {% endif %}
FROM travellers
CROSS JOIN rates
WHERE width > 0 AND persons > 0
