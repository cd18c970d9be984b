-- The thinned copies of the crossings that may be classified. Level 1 is a single thinning and
-- level 2 a double one. With f0 the recorded flow, and f1 and f2 the thinned ones, the flow with no
-- crossing lost is taken to be 3 f0 - 3 f1 + f2, on the parabola through the three. For a warning
-- the line 2 f0 - f1 is enough. `coefficient` is that of the change from f0.
-- Grain: thinning
-- Source: Cook and Stefanski (1994), simulation-extrapolation
-- Needs: migration
-- Storage: scratch
SELECT
    (2 * replicate + level)::INTEGER AS thinning,
    replicate::INTEGER AS replicate,
    level,
    coefficient
FROM range({{ migration.most_replicates }}) AS replicates (replicate)
CROSS JOIN (
    {% if migration.correct_unrecorded %}
    VALUES (1, -3), (2, 1)
    {% else %}
    VALUES (1, -1)
    {% endif %}
) AS levels (level, coefficient)
