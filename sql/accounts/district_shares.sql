-- The latest districts that a district of a year's data belongs to, with the share of each.
-- One that is not here stays as it is. Changes are followed in a chain. A district that is split
-- and keeps its code is split only in the years before the change, where that has a year.
-- Grain: year, district_id, becomes
-- Storage: scratch
WITH RECURSIVE changes AS (
    SELECT
        district_id,
        year,
        becomes,
        share / sum(share) OVER this_change AS share,  -- Thirds may be written 0.33
        bool_or(becomes = district_id) OVER this_change AS keeps_code,
        coalesce(max(year) OVER earlier_changes, 0) AS previous_year
    FROM staging.district_changes
    WINDOW
        this_change AS (PARTITION BY district_id, year),
        earlier_changes AS (
            PARTITION BY district_id ORDER BY year RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        )
),

{% set applies %}
    changes.district_id = steps.becomes AND previous_year <= borders_of AND (
        NOT keeps_code OR if(changes.year = 9999, len(passed) = 0, borders_of < changes.year)
    )
{% endset %}
steps AS (
    SELECT
        year, written, district_id AS becomes, 1::DOUBLE AS share,
        year AS borders_of, []::VARCHAR[] AS passed
    FROM (
        SELECT district_id AS written, district_id FROM changes
        UNION
        FROM staging.district_codes
    )
    CROSS JOIN (SELECT year FROM accounts.component_years UNION SELECT year FROM accounts.base_day)
    UNION ALL
    SELECT
        steps.year, written, changes.becomes, steps.share * changes.share,
        greatest(borders_of, nullif(changes.year, 9999)),
        list_append(passed, changes.district_id || '|' || changes.year)
    FROM steps
    INNER JOIN changes ON {{ applies | sql }}
    -- Changes that run in a circle end nowhere, which an audit refuses
    WHERE NOT list_contains(passed, changes.district_id || '|' || changes.year)
)

SELECT year, written AS district_id, becomes, sum(share) AS share
FROM steps
WHERE NOT EXISTS (FROM changes WHERE {{ applies | sql }})
GROUP BY ALL
