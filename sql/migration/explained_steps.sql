-- Each crossing of the persons whom explain_migrant can show, with its verdict in words. Unless
-- `explain` under [migration] says otherwise, they are the migrants, the undecided, and those left
-- out for a gap.
-- Grain: classification, person_id, step
-- Needs: migration
-- Storage: view
-- Spark: returns
WITH published AS (
    FROM migration.classifications WHERE is_published AND {{ migration.explain != 'nobody' }}
),

verdicts AS (
    SELECT person_key, classification, person_id, step, verdict AS by_rule
    FROM {{ migration.rule_model | table }}
    INNER JOIN published USING (classification)
    WHERE is_main_threshold
),

candidates AS (
    SELECT person_key, classification, person_id, step, flow, is_counted
    FROM migration.candidates
    WHERE is_main_threshold
),

explained AS (
    SELECT person_key, classification, person_id
    FROM migration.travellers
    {% if migration.explain != 'everyone' %}
    SEMI JOIN candidates USING (person_key, classification, person_id)
    {% endif %}
),

classified AS (
    SELECT
        classification,
        year,
        person_id,
        step,
        person_key,
        crossed_at,
        crossed_on,
        is_entry,
        is_imputed,
        days_before,
        days_after,
        days_to_come,
        CASE
            WHEN year(crossed_on) <> year THEN NULL
            WHEN NOT is_counted THEN 'not counted: it repeats the previous migration'
            WHEN by_rule = 'migration'
                THEN coalesce(flow, 'not counted: already a migrant this way in this year')
            WHEN by_rule = 'undecided' THEN 'undecided'
            -- The 12/16 rule has no row for a crossing with too few days
            ELSE 'no migration: ' || coalesce(by_rule, 'too few days on the side entered')
        END AS verdict,
        CASE WHEN is_counted THEN flow END AS counted_flow
    FROM migration.day_counts
    INNER JOIN explained USING (person_key, classification)
    INNER JOIN published USING (classification)
    LEFT JOIN verdicts USING (person_key, classification, person_id, step)
    LEFT JOIN candidates USING (person_key, classification, person_id, step)
),

left_out AS (
    SELECT
        classification,
        year,
        person_id,
        row_number() OVER (PARTITION BY person_key, classification ORDER BY crossed_at)
            AS step,
        person_key,
        crossed_at,
        crossed_on,
        is_entry,
        false AS is_imputed,
        NULL::INTEGER AS days_before,
        NULL::INTEGER AS days_after,
        NULL::INTEGER AS days_to_come,
        CASE
            WHEN reason = 'excluded_locality' THEN 'left out: excluded_locality'
            WHEN ends_long_gap AND gap_from >= observed_from
                THEN 'left out: gap_too_long, and this crossing ends it'
            ELSE 'left out: gap_too_long'
        END AS verdict,
        NULL::VARCHAR AS counted_flow
    FROM migration.exclusions
    INNER JOIN published USING (classification)
    INNER JOIN migration.net_crossings USING (person_key, thinning)
    WHERE crossed_on BETWEEN observed_from AND observed_through
        AND (reason = 'gap_too_long' OR {{ migration.explain == 'everyone' }})
)

{% if migration.join_documents or built('staging.aliases') %}
SELECT steps.* EXCLUDE (person_key, crossed_at), coalesce(other_id, person_id) AS recorded_as
FROM (FROM classified UNION ALL FROM left_out) AS steps
LEFT JOIN (
    SELECT person_key, crossed_at, min(recorded_as) AS other_id
    FROM migration.covered_crossings
    WHERE recorded_as <> person_id
    GROUP BY person_key, crossed_at
) AS other_ids USING (person_key, crossed_at)
{% else %}
SELECT * EXCLUDE (person_key, crossed_at) FROM (FROM classified UNION ALL FROM left_out) AS steps
{% endif %}
