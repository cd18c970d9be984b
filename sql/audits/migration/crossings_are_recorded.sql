-- So many crossings go unrecorded that these figures are off by over 2% of a flow: someone whose
-- first or last crossing is missing looks like a migrant.
-- Action: Supply the missing crossings, or set correct_unrecorded = true under [migration].
-- Severity: warning
-- Needs: migration
WITH errors AS (
    SELECT
        year,
        CASE flow
            WHEN 'immigration' THEN 'immigrants' WHEN 'emigration' THEN 'emigrants'
            ELSE 'net_migration'
        END AS figure,
        -sum(CASE WHEN flow = 'emigration' THEN -correction ELSE correction END)
            * CASE WHEN flow = 'emigration' THEN -1 ELSE 1 END AS too_high_by,
        avg(recorded + correction) AS usual,
        sqrt(sum(thinning_variance)) AS standard_error
    FROM migration.unrecorded_effects
    GROUP BY year, ROLLUP (flow)
)

SELECT
    year,
    figure,
    round(too_high_by)::BIGINT AS too_high_by_about,
    {% for direction, name in (('in', 'entries'), ('out', 'exits')) %}
    (
        SELECT printf('%.2f%%', 100 * single_rate)
        FROM migration.thinning_rates
        WHERE thinning_rates.year = errors.year AND direction = {{ direction }}
    ) AS {{ ('unrecorded_' ~ name) | name }},
    {% endfor %}
FROM errors
WHERE {{ not migration.correct_unrecorded }}
    AND abs(too_high_by) > greatest(0.02 * usual, 2 * standard_error, 2)
