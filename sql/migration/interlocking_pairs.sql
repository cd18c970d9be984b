-- Pairs of ids whose itineraries interlock: merged, they have under a third of the gaps that they
-- have apart. The method is popest's own.
-- Grain: one_id, other_id
-- Storage: scratch
-- Spark: returns
{% set pair = 'one_key, other_key, is_control, weight, is_near_end' | sql %}
{% set traits = ('person_id', 'citizenship', 'crossings', 'gaps') %}
WITH members AS (
    SELECT *, CASE WHEN is_one THEN one_key ELSE other_key END AS person_key
    FROM migration.filling_pairs
    CROSS JOIN unnest([true, false]) AS sides (is_one)
),

merged AS (
    SELECT
        {{ pair }},
        moment,
        sum(sign) AS net_entries,
        {% for trait in traits %}
        min(CASE WHEN is_one AND is_first THEN {{ trait | name }} END) AS one_{{ trait | sql }},
        min(CASE WHEN NOT is_one AND is_first THEN {{ trait | name }} END)
            AS other_{{ trait | sql }},
        {% endfor %}
    FROM members
    INNER JOIN migration.document_crossings USING (person_key)
    GROUP BY {{ pair }}, moment
),

with_gaps AS (
    SELECT
        *,
        CASE
            WHEN abs(net_entries) > 1 THEN 1  -- No one crosses twice in one direction at one time
            WHEN net_entries * lag(net_entries) OVER (
                PARTITION BY one_key, other_key, net_entries = 0 ORDER BY moment
            ) > 0 THEN 1
            ELSE 0
        END AS gap
    FROM merged
)

SELECT
    min(one_person_id) AS one_id,
    min(other_person_id) AS other_id,
    is_control,
    weight,
    is_near_end,
    min(one_crossings) AS crossings_of_one,
    min(other_crossings) AS crossings_of_other,
    coalesce(min(one_citizenship) <> min(other_citizenship), false) AS citizenships_differ,
    sum(gap)::INTEGER AS gaps_left,
    (min(one_gaps) + min(other_gaps) - gaps_left)::INTEGER AS gaps_closed
FROM with_gaps
GROUP BY {{ pair }}
HAVING gaps_closed > 2 * gaps_left
    AND (min(one_gaps) > min(other_gaps) OR one_id < other_id)  -- Each pair once
