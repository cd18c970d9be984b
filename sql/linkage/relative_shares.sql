-- Of the pairs that look like each kind of relative, the share that is really one person. A pair in
-- which one record has a partner already must be relatives. Those show how many to expect among the
-- open pairs, in which neither has; and any more than that are one person. Pairs that an id joins
-- give a second estimate, and the higher is used.
-- Grain: register_1, register_2, looks_like
-- Storage: scratch
{# A few pairs prove little, so at 20 their count has half the weight, and first_share the rest #}
{% macro share_of(same) %}
({{ same | sql }} * open_pairs + first_share * 400) / (open_pairs ** 2 + 400)
{% endmacro %}
WITH pairs AS (
    SELECT
        scored_pairs.*,
        (coalesce(a.registers & unique_in_2, 0) > 0)::INTEGER
            + (coalesce(b.registers & unique_in_1, 0) > 0)::INTEGER AS partners
    FROM linkage.scored_pairs
    LEFT JOIN linkage.partnered AS a ON person_1 = a.person
    LEFT JOIN linkage.partnered AS b ON person_2 = b.person
    WHERE chance >= 0.5  -- The model itself allows for the strangers among the weaker pairs
),

counts AS (
    SELECT
        register_1,
        register_2,
        looks_like,
        _exact_sum(if(is_identified, chance, 0)) AS identified,
        _exact_sum(if(is_identified, 0, chance)) AS unidentified,
        _exact_sum(if(has_error, chance, 0)) AS with_errors,
        _exact_sum(if(NOT is_identified AND partners = 0, chance, 0)) AS open_pairs,
        _exact_sum(if(NOT is_identified AND partners = 1, chance, 0)) AS known_relatives
    FROM pairs
    GROUP BY ALL
),

holdings AS (
    SELECT register, coalesce(registers, 0) AS registers, count(*) AS profiles
    FROM linkage.profiles
    LEFT JOIN linkage.partnered USING (person)
    GROUP BY ALL
),

-- Each register's profiles that have no partner in the other
sides AS (
    SELECT
        register_1,
        register_2,
        profiles_1,
        profiles_2,
        _total(profiles, register = register_1 AND registers & register_2 = 0) AS open_1,
        _total(profiles, register = register_2 AND registers & register_1 = 0) AS open_2
    FROM linkage.register_pairs
    CROSS JOIN holdings
    GROUP BY ALL
),

estimates AS (
    SELECT
        own.*,
        first_share,
        may_link,
        coalesce(plain.identified + plain.unidentified, 0) AS plain_pairs,
        -- The open pairs of all, for each pair in which one has a partner
        open_1 * open_2 / nullif(
            (profiles_1 - open_1) * open_2 + open_1 * (profiles_2 - open_2), 0
        ) AS scale,
        greatest(
            (own.known_relatives + sqrt(own.known_relatives)) * scale,
            -- Among records with duplicates, a pair of relatives is several pairs of records
            2 * pairs_per_record * least(open_1, open_2)
                + if(own.register_1 = own.register_2, 4 * pairs_per_record * plain_pairs, 0)
        ) AS relatives,
        greatest(own.open_pairs - relatives, 0) AS excess,
        -- Gross errors are rarer than small ones, and far rarer than links
        coalesce(least(plain.with_errors / 2, plain_pairs / 4), 0) AS most_errors,
        (own.identified - 2 * sqrt(own.identified)) * plain.unidentified / (plain.identified + 1)
            / (own.open_pairs + 1) AS by_ids
    FROM counts AS own
    INNER JOIN sides USING (register_1, register_2)
    LEFT JOIN (FROM counts WHERE looks_like IS NULL) AS plain USING (register_1, register_2)
    LEFT JOIN parameters.relative_rates ON own.looks_like = could_be
    WHERE own.looks_like IS NOT NULL
)

SELECT
    register_1,
    register_2,
    looks_like,
    least(greatest(
        least({{ share_of('excess') | sql }}, 0.45),
        if(may_link, {{ share_of('least(excess, most_errors)') | sql }}, 0),
        by_ids
    ), 0.999) AS share
FROM estimates
