-- Every scored pair of profiles, with the relatives that it could be instead of one person.
-- Relatives share a family name and an address, which the model takes for independent evidence, so
-- it would link them. A pair that a key or an id shows to be one person is not taken for relatives.
-- Grain: one, other
-- Needs: matching
-- Storage: scratch
{% macro level_of(n) %}{{ ('level_c' ~ n) | name if n else none }}::VARCHAR{% endmacro %}
{% set given_field = matching.field('given_name') %}
{% set given, born = level_of(given_field) | sql, level_of(matching.birth) | sql %}
{% set family = level_of(matching.field('family_name')) | sql %}
{% set sex = level_of(matching.field('sex')) | sql %}
WITH scored AS (
    SELECT
        *,
        {% for comparison in matching.comparisons %}
        levels_c{{ comparison.field }}[gamma_c{{ comparison.field }} + 1]
            AS level_c{{ comparison.field }},
        {% endfor %}
        0 {% for field in matching.personal_fields %}
            + coalesce(level_c{{ field }} <> 'equal', false)::INTEGER
        {% endfor %} AS errors
    FROM (FROM linkage.scored_candidates UNION ALL FROM linkage.scored_indirect_pairs)
    CROSS JOIN linkage.trained_summary
)

SELECT
    one,
    other,
    a.person AS person_1,
    b.person AS person_2,
    least(a.register, b.register) AS register_1,
    greatest(a.register, b.register) AS register_2,
    -- The profile's register, if it has no duplicates: the other can have only one partner there
    CASE WHEN NOT a.has_duplicates THEN a.register END AS unique_in_1,
    CASE WHEN NOT b.has_duplicates THEN b.register END AS unique_in_2,
    round(evidence + by_errors[errors + 1], 6) AS evidence,
    _probability(prior + evidence + by_errors[errors + 1]) AS chance,  -- By the model alone
    prior,
    COLUMNS('^gamma_'),
    coalesce(
        {% for comparison in matching.comparisons if comparison.kind == 'id' %}
        level_c{{ comparison.field }} IN ('equal', 'one character differs') OR
        {% endfor %}
        a.person = b.person,
        false
    ) AS is_identified,
    coalesce(
        {% for comparison in matching.comparisons if comparison.kind in ('text', 'code') %}
        level_c{{ comparison.field }} = 'equal' OR
        {% endfor %}
        false, false
    ) AS shares_more,  -- An address or the like
    errors > 0 AS has_error,
    CASE
        WHEN {{ born }} = 'different'
            AND ({{ given }} IN ('different', 'alike') OR {{ sex }} = 'different') THEN 'housemates'
        WHEN {{ given }} NOT IN ('equal', 'another spelling') AND {{ sex }} = 'different'
            THEN 'twins of both sexes'
        WHEN {{ given }} = 'different' THEN 'twins'
        {% if matching.splits_names %}
        -- A word of a full name may be a given name, whatever it was taken for
        WHEN {{ family }} = 'different' AND {{ born }} <> 'different' THEN 'twins'
        {% endif %}
        WHEN {{ born }} = 'different' THEN 'namesakes'
        WHEN {{ born }} = 'two digits differ' AND NOT shares_more THEN 'namesakes of like dates'
        {% if given_field %}
        {% set common = ('c' ~ given_field ~ '_common') | name %}
        {% set script = ('c' ~ given_field ~ '_script') | name %}
        -- A rare spelling that is like a common name is a typing error
        WHEN {{ given }} IN ('two common names', 'two letters differ', 'alike')
                AND a.{{ common }} = b.{{ common }}
            OR {{ given }} = 'two short names'
            OR {{ given }} = 'swapped' AND {{ family }} <> 'swapped'
            THEN 'twins with like names'
        -- The scripts hide the given name, so it may be another
        WHEN {{ given }} IS NULL AND a.c{{ given_field }} <> b.c{{ given_field }}
            AND nullif(coalesce(a.{{ script }}, b.{{ script }}), 'NA') IS NOT NULL THEN 'strangers'
        {% endif %}
    END AS looks_like,
    CASE WHEN NOT is_identified THEN split_part(looks_like, ' of ', 1) END AS could_be,
    {{ given }} IS NOT NULL AND could_be IS NULL AS names_agree
FROM scored
INNER JOIN linkage.profile_frequencies AS a ON one = a.profile
INNER JOIN linkage.profile_frequencies AS b ON other = b.profile
