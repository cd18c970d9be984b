-- The terms of each blocking rule, with the fields that they read. `step` is the order in which a
-- rule's terms are applied, and is NULL for one that is skipped because a column is not compared.
-- Grain: rule, position
-- Needs: matching
-- Storage: scratch
{% set given, family = matching.field('given_name'), matching.field('family_name') %}
WITH rules AS (
    {% if linkage.blocking %}
    -- A rule from popest.toml is split by the first two names or dates that it does not hold
    SELECT
        agree_on,
        list(column_name || if(kind = 'name', ': first 2', '') ORDER BY field) FILTER (
            WHERE kind IN ('name', 'date') AND NOT list_contains(agree_on, column_name)
        )[:2] AS split_by
    FROM unnest({{ linkage.blocking }}) AS configured (agree_on)
    CROSS JOIN linkage.compared_columns
    GROUP BY agree_on
    {% else %}
    FROM parameters.blocking_rules
    {% endif %}
),

fields (column_name, field, second_field) AS (
    SELECT column_name, field, NULL::INTEGER FROM linkage.compared_columns
    UNION SELECT 'birth_date', {{ matching.birth }}, NULL
    UNION SELECT '(both names)', {{ family and given }}, {{ family }}
    {% if matching.splits_names %}
    UNION SELECT 'full_name', {{ given }}, {{ family }}
    {% endif %}
),

other_columns AS (
    SELECT column_name AS other_column, lead(column_name) OVER (ORDER BY field) AS next_column
    FROM linkage.compared_columns
    WHERE kind <> 'category' AND NOT list_contains({{ [given, family, matching.birth] }}, field)
),

repeated_rules AS (
    SELECT
        row_number() OVER (ORDER BY agree_on, split_by, other_column)::SMALLINT AS rule,
        agree_on,
        list_concat(agree_on, split_by) AS terms,
        other_column,
        next_column
    FROM rules
    LEFT JOIN other_columns
        ON contains(list_concat(agree_on, split_by)::VARCHAR, '(each other column)')
),

terms AS (
    SELECT
        rule,
        position,
        term,
        position <= len(agree_on) AS is_required,
        unnest(regexp_extract(
            coalesce(
                replace(term, '(each other column)', other_column).replace(
                    '(the next column)', coalesce(next_column, '(the next column)')
                ),
                term
            ),
            '^(.*?)(?:: (?:(first|last) (\d+)|(year|birthday|digits)))?$',
            ['column_name', 'which_end', 'letters', 'date_part']
        ))
    FROM repeated_rules, unnest(terms) WITH ORDINALITY AS listed (term, position)
)

SELECT
    terms.* EXCLUDE (which_end, letters, date_part),
    CASE WHEN field IS NOT NULL AND bool_and(field IS NOT NULL OR NOT is_required) OVER own_rule
        THEN count(field) OVER (own_rule ORDER BY position)::TINYINT
    END AS step,
    field,
    second_field,
    which_end || date_part AS part,
    try_cast(letters AS INTEGER) AS letters
FROM terms
LEFT JOIN fields USING (column_name)
WINDOW own_rule AS (PARTITION BY rule)
