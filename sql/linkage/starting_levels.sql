-- The levels of parameters.agreement_levels for each compared column, before training. `gamma`
-- numbers a column's levels from 0, which is no agreement.
-- Grain: field, gamma
-- Storage: scratch
WITH compared AS (
    SELECT
        own.*,
        coalesce('c' || other_name.field, '') AS other_column,
        [
            own.kind,
            CASE WHEN own.column_name = 'given_name' THEN 'given_name' END,
            CASE WHEN other_name.field IS NOT NULL THEN 'swappable ' || own.column_name END
        ] AS own_kinds
    FROM linkage.compared_columns AS own
    LEFT JOIN linkage.compared_columns AS other_name
        ON list_sort([own.column_name, other_name.column_name]) = ['family_name', 'given_name']
)

SELECT
    field,
    (row_number() OVER (PARTITION BY field ORDER BY rank DESC) - 1)::INTEGER AS gamma,
    column_name,
    level,
    m / sum(m::DECIMAL(18, 9)) OVER (PARTITION BY field) AS m,  -- Decimals add up exactly
    u,
    frequency_weight,
    replace(replace(condition, '@', 'c' || field), '#', other_column) AS condition,
    -- A value in a script with no full alphabet can agree with one in another, but never disagree
    concat(
        '@_l IS NULL OR @_r IS NULL',
        CASE WHEN kind IN ('name', 'text') THEN concat(
            ' OR CASE WHEN @_script_l IS DISTINCT FROM @_script_r THEN @_l <> @_r',
            CASE WHEN kind = 'name' THEN ' AND NOT _skeletons_agree(@_letters_l, @_letters_r)' END,
            -- The two names may have changed places, as when a full name is split
            CASE WHEN other_column <> '' THEN
                ' AND NOT coalesce(_skeletons_agree(@_letters_l, #_letters_r)
                    AND _skeletons_agree(#_letters_l, @_letters_r), false)'
            END,
            ' END'
        ) END
    ).replace('@', 'c' || field).replace('#', other_column) AS is_missing
FROM compared
INNER JOIN parameters.agreement_levels ON list_has_any(own_kinds, kinds)
