-- The crossings and verdicts that explain_migrant shows. Unless `explain` under [migration] says
-- otherwise, only those of migrants, the undecided, and those left out for a gap are kept. Where
-- ids are joined, recorded_as is the id on the record, and joined_by says why it is this person's.
-- Grain: year, person_id, step
-- Needs: migration
SELECT
    year,
    person_id,
    step::INTEGER AS step,
    crossed_on,
    CASE WHEN is_entry THEN 'in' ELSE 'out' END AS direction,
    is_imputed,
    -- A crossing of another year has no verdict, and its days are not counted in full
    {% for days in ['days_before', 'days_after', 'days_to_come'] %}
    CASE WHEN verdict IS NOT NULL THEN {{ days | name }} END AS {{ days | name }},
    {% endfor %}
    verdict,
    probability,
    {% if migration.join_documents or built('staging.aliases') %}
    CASE WHEN NOT is_imputed THEN recorded_as END AS recorded_as,
    CASE
        WHEN is_imputed OR recorded_as = person_id THEN NULL
        {% if migration.join_documents %}
        WHEN {{ ('(recorded_as, person_id) NOT IN (SELECT (alias, person_id) FROM staging.aliases)'
            if built('staging.aliases') else 'true') | sql }} THEN 'join_documents'
        {% endif %}
        ELSE 'aliases'
    END AS joined_by
    {% endif %}
FROM (SELECT *, counted_flow AS flow FROM migration.explained_steps)
LEFT JOIN (SELECT classification, person_id, flow, probability FROM migration.weighted_candidates)
    USING (classification, person_id, flow)
