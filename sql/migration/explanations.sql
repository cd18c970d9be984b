-- The itineraries behind each year's verdicts, for explain_migrant. Unless `explain` asks for
-- everyone, only those of migrants, the undecided, and those left out for a gap are kept.
-- Grain: year, person_id, step
-- Needs: migration
{% set threshold = migration.threshold %}
WITH published AS (FROM migration.cuts WHERE is_published),

verdicts AS (FROM migration.verdicts WHERE threshold = {{ threshold }}),

candidates AS (
    SELECT cut, person_id, step, is_counted
    FROM migration.candidates
    WHERE threshold = {{ threshold }}
),

classified AS (
    SELECT
        year,
        person_id,
        counts.*,
        CASE
            WHEN year(counts.crossed_on) <> year THEN NULL
            WHEN NOT is_counted THEN 'not counted: it repeats the previous migration'
            WHEN is_certain AND is_counted THEN verdicts.flow
            WHEN is_certain THEN 'not counted: already a migrant this way in this year'
            WHEN NOT is_certain THEN 'undecided'
            WHEN days_before < {{ threshold }} THEN 'no migration: too few days on the side left'
            WHEN counts.days_after + days_to_come < {{ threshold }}
                THEN 'no migration: too few days on the side entered'
            ELSE 'no migration: already a resident of the side entered'
        END AS verdict,
        CASE WHEN is_counted THEN probability END AS probability
    FROM migration.day_counts AS counts
    INNER JOIN migration.travellers USING (traveller, cut)
    INNER JOIN published USING (cut)
    LEFT JOIN verdicts USING (cut, person_id, step)
    LEFT JOIN candidates USING (cut, person_id, step)
    LEFT JOIN migration.probabilities USING (cut, person_id, flow)
    WHERE {{ migration.explain == 'everyone' }}
        OR (cut, person_id) IN (SELECT (cut, person_id) FROM candidates)
),

left_out AS (
    SELECT
        year,
        net_crossings.*,
        row_number() OVER (PARTITION BY year, person_id ORDER BY crossed_at) AS step,
        false AS is_imputed,
        CASE
            WHEN reason = 'excluded_locality' THEN 'left out: excluded_locality'
            WHEN ends_long_gap THEN 'left out: gap_too_long, and this crossing ends it'
            ELSE 'left out: gap_too_long'
        END AS verdict
    FROM migration.exclusions
    INNER JOIN published USING (cut)
    INNER JOIN migration.net_crossings USING (person_id)
    WHERE crossed_on BETWEEN sees_from AND sees_through
        AND (reason = 'gap_too_long' OR {{ migration.explain == 'everyone' }})
)

SELECT
    year,
    person_id,
    step::INTEGER AS step,
    crossed_on,
    CASE WHEN is_entry THEN 'in' ELSE 'out' END AS direction,
    is_imputed,
    -- Another year's crossing is seen only in part, so its counts would mislead
    {% for days in ['days_before', 'days_after', 'days_to_come'] %}
    CASE WHEN verdict IS NOT NULL THEN {{ days | name }} END AS {{ days | name }},
    {% endfor %}
    verdict,
    probability
FROM (FROM classified UNION ALL BY NAME FROM left_out)
