-- A log-linear study's estimates under each scenario of linkage.scenarios, its model chosen anew.
-- Grain: scenario, year, dimension, level
-- For each: study in relinked_studies
-- Storage: cache
WITH counts AS (FROM {{ ('estimation.member_counts_' ~ key) | table }}),

-- A scenario's table is everyone (scenario 0), less the persons with uncertain links as they were
-- linked (scenario 2), plus those persons as the scenario links them.
cells AS (
    SELECT _linkage, counts.* EXCLUDE (_scenario, "count"), 1 AS _repeats, sum(
        "count" * (if(_scenario IN (0, _linkage), 1, 0) - if(_scenario = 2, 1, 0))
    ) AS _persons
    FROM counts
    CROSS JOIN range(1, {{ linkage.draws + 4 }}) AS scenarios (_linkage)
    GROUP BY ALL
),

inputs AS (
    SELECT _linkage, to_json(list(_cell ORDER BY _cell))::VARCHAR AS rows_json
    FROM (
        SELECT _linkage, struct_pack(*COLUMNS(* EXCLUDE (_linkage))) AS _cell
        FROM (SELECT * RENAME (_persons AS "count") FROM cells WHERE _persons > 0)
        WHERE _linkage <> 2
    )
    GROUP BY _linkage
),

-- Scenarios that give the same table share one fit.
fits AS (
    SELECT rows_json, _popest_loglinear(
        rows_json, json_merge_patch(
            {{ study.arguments }}, '{"ci": "fixed", "bootstrap": 0, "compare": "none"}'
        )
    ) AS fit
    FROM (SELECT DISTINCT rows_json FROM inputs)
)

SELECT _linkage AS scenario, year, dimension, level, observed, estimate
FROM (
    SELECT _linkage, unnest(fit.estimates, max_depth := 2)
    FROM inputs
    INNER JOIN fits USING (rows_json)
)
