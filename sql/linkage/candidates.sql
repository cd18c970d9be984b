-- The pairs of profiles that share a block, and so are compared. This query is run for each rule.
-- Over five million pairs are too slow to compare in full, so those of split blocks are then
-- screened: two of the given name, the family name and the birth date must be roughly alike. All
-- three must be where values are very common: in a block that is still large, or took four splits;
-- or with over a hundred million pairs, two.
-- Grain: one, other
-- Needs: matching
-- Storage: scratch
-- Made by: linkage.blocking.make_pairs
{% set fields = dict(
    given=matching.field('given_name'), family=matching.field('family_name'), born=matching.birth
) %}
{% macro names_alike(joiner) %}
_roughly_alike(a.given, b.given) {{ joiner | sql }} _roughly_alike(a.family, b.family)
    OR _roughly_alike(a.given, b.family) {{ joiner | sql }} _roughly_alike(a.family, b.given)
{% endmacro %}
WITH members AS MATERIALIZED (
    SELECT
        block,
        profile,
        register,
        CASE
            WHEN splits = 0 OR (SELECT all_pairs <= 5e6 FROM linkage.block_totals) THEN 0
            WHEN splits <= (SELECT if(all_pairs <= 1e8, 3, 1) FROM linkage.block_totals)
                AND profiles <= (SELECT split_blocks_over FROM parameters.linkage_thresholds) THEN 2
            ELSE 3
        END::TINYINT AS must_be_alike,
        {% for name, field in fields.items() %}
        coalesce({{ ('c' ~ field ~ '_bits') | name if field else none }}, 0)::BIGINT
            AS {{ name | name }},
        {% endfor %}
    FROM linkage.blocks
    INNER JOIN linkage.profiles USING (profile)
    WHERE rule = $rule AND profiles <= {{ linkage.max_block }}
),

-- Each member once for each register in which it looks for a partner. Joining on that register
-- spares the pairs that could not be one person.
seekers AS (
    SELECT members.*, register_2
    FROM members
    INNER JOIN linkage.register_pairs ON register = register_1 AND NOT are_different_persons
)

SELECT least(a.profile, b.profile) AS one, greatest(a.profile, b.profile) AS other
FROM seekers AS a
INNER JOIN (
    FROM members
    WHERE register IN (
        SELECT register_2 FROM linkage.register_pairs WHERE NOT are_different_persons
    )
) AS b ON a.block = b.block AND a.register_2 = b.register
WHERE (a.register < b.register OR a.profile < b.profile) AND CASE
    WHEN a.must_be_alike = 0 THEN true
    WHEN _roughly_alike(a.born, b.born) OR a.born = _day_and_month_swapped(b.born)
        THEN a.must_be_alike = 2 AND ({{ names_alike('OR') | sql }})
            OR {{ names_alike('AND') | sql }}
    ELSE a.must_be_alike = 2 AND ({{ names_alike('AND') | sql }})
END
