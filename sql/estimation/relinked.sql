-- A log-linear study's estimates under each scenario of linkage.scenarios, and under each
-- correction of estimation.corrected_counts, its model chosen anew.
-- Grain: scenario, year, dimension, level
-- For each: study in relinked_studies
-- Storage: cache
WITH counts AS (FROM {{ ('estimation.member_counts_' ~ key) | table }}),

-- A scenario's table is everyone (scenario 0), less the persons whom it changes as they were linked
-- (its negative), plus those persons as it links them.
cells AS (
    SELECT
        _linkage,
        counts.* EXCLUDE (_scenario, "count"),
        sum(if(_scenario < 0, -"count", "count"))::DOUBLE AS _persons
    FROM counts
    INNER JOIN range(1, {{ linkage.draws + 3 }}) AS scenarios (_linkage)
        ON abs(_scenario) IN (0, _linkage)
    GROUP BY ALL
    UNION ALL BY NAME
    SELECT * RENAME ("count" AS _persons) FROM {{ ('estimation.corrected_counts_' ~ key) | table }}
),

inputs AS (
    SELECT _linkage, to_json(list(_cell ORDER BY _cell))::VARCHAR AS rows_json
    FROM (
        SELECT _linkage, struct_pack(*COLUMNS(* EXCLUDE (_linkage))) AS _cell
        FROM (SELECT * RENAME (_persons AS "count"), 1 AS _repeats FROM cells WHERE _persons > 0)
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
