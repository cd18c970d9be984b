-- The factor by which each candidate is weighted to correct for unrecorded crossings, and their
-- part of the correction's variance. False migrants are unlike true ones, so the correction is
-- measured in ever narrower groups. Each group leans on the wider one, which counts as 20 migrants
-- of its own. No factor is negative, and they are scaled to give the nation's corrected flow.
-- Grain: classification, person_id, flow
-- Needs: correct_unrecorded
-- Storage: scratch
{% set traits = ['citizenship', 'age_group, sex', 'quarter'] %}
WITH combined AS (
    SELECT *, 0 AS correction FROM migration.weighted_candidates WHERE is_published
    UNION ALL BY NAME
    SELECT year, flow, citizenship, age, sex, crossed_on, sum(correction) AS correction
    FROM migration.thinning_changes
    GROUP BY ALL
),

level_0 AS (
    SELECT
        classification, year, person_id, flow, persons, correction, citizenship, sex,
        least(age // 20, 3) AS age_group,
        quarter(crossed_on) AS quarter,
        sum(correction) OVER whole / nullif(sum(persons) OVER whole, 0) AS rate
    FROM combined
    WINDOW whole AS (PARTITION BY year, flow)
),

{% for trait in traits %}
level_{{ loop.index }} AS (
    SELECT * REPLACE ((sum(correction) OVER own + 20 * rate) / (sum(persons) OVER own + 20) AS rate)
    FROM level_{{ loop.index0 }}
    WINDOW own AS (PARTITION BY year, flow, {{ traits[:loop.index] | join(', ') | sql }})
),

{% endfor %}
shared AS (
    SELECT
        classification, year, person_id, flow,
        -- Above 0, so that there is always someone to carry the flow and its variance
        greatest(1 + rate, 0.001) AS unscaled,
        unscaled / nullif(sum(persons * unscaled) OVER (PARTITION BY year, flow), 0) AS share,
        persons
    FROM level_{{ traits | length }}
    WHERE person_id IS NOT NULL
)

SELECT
    classification,
    person_id,
    flow,
    share * (recorded + correction) AS factor,
    share * persons * variance AS correction_variance
FROM shared
INNER JOIN migration.unrecorded_effects USING (year, flow)
