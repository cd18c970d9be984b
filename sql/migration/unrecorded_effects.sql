-- What unrecorded crossings do to each flow. `correction` would undo it. Its variance has three
-- parts: the chance in which crossings were lost, that in which were dropped again, and the error
-- of the unrecorded share. The method is popest's own.
-- Grain: year, flow
-- Storage: scratch
WITH by_replicate AS (
    SELECT
        year,
        flow,
        sum(correction) AS correction,
        _total(change, level = 1) ** 2 / any_value(weight) AS loss_variance
    FROM migration.thinning_changes
    GROUP BY year, flow, person_id, replicate
),

effects AS (
    SELECT
        year,
        flow,
        -- A false immigrant mostly lacks an exit, and a false emigrant an entry
        CASE flow WHEN 'immigration' THEN 'out' ELSE 'in' END AS direction,
        sum(correction) AS correction,
        sum(loss_variance) AS loss_variance,
        sum(correction ** 2) AS thinning_variance
    FROM by_replicate
    GROUP BY year, flow
),

recorded AS (
    SELECT year, flow, sum(persons) AS recorded
    FROM migration.weighted_candidates
    WHERE is_published
    GROUP BY year, flow
)

SELECT
    year,
    flow,
    recorded,
    greatest(coalesce(effects.correction, 0), -recorded) AS correction,
    coalesce(thinning_variance, 0) AS thinning_variance,
    coalesce(
        loss_variance + effects.thinning_variance + effects.correction ** 2 / greatest(missing, 1),
        0
    ) AS variance
FROM recorded
LEFT JOIN effects USING (year, flow)
LEFT JOIN migration.thinning_rates USING (year, direction)
