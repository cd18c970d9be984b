-- The nation's migrants as recorded, and as corrected for unrecorded crossings. It has rows only
-- where correct_unrecorded is set, and the other marts then hold the corrected figures.
-- Grain: year, measure
-- Needs: migration
WITH recorded AS (
    SELECT
        year,
        _total(recorded, flow = 'immigration') AS immigrants,
        _total(recorded, flow = 'emigration') AS emigrants,
        immigrants - emigrants AS net_migration
    FROM migration.years
    LEFT JOIN migration.unrecorded_effects USING (year)
    GROUP BY year
),

measures AS (
    {% for measure in ('immigrants', 'emigrants', 'net_migration') %}
    {{ between(loop, 'UNION ALL') }}
    SELECT
        year,
        {{ measure }} AS measure,
        recorded.{{ measure | name }} AS recorded,
        totals.{{ measure | name }} AS corrected,
        {{ (measure ~ '_lower') | name }} AS ci_lower,
        {{ (measure ~ '_upper') | name }} AS ci_upper,
        is_provisional
    FROM marts.migration_totals AS totals
    INNER JOIN recorded USING (year)
    {% endfor %}
)

SELECT
    year,  -- Year of the migration
    measure,  -- immigrants, emigrants or net_migration
    recorded,  -- From the crossings as they are
    corrected,  -- Had every crossing been recorded
    ci_lower,  -- Lower limit of the corrected figure
    ci_upper,  -- Its upper limit; NULL until the year has ended
    is_provisional  -- Whether the data end too soon to decide all of the year's crossings
FROM measures
WHERE {{ migration.correct_unrecorded }}
ORDER BY year, measure
