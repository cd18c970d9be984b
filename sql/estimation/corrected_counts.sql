-- A log-linear study's table, corrected for missed and false links. The persons on each set of
-- lists are multiplied by the factors of linkage.link_errors, and the cells follow from those
-- margins. For more than two lists, each list's records are taken to go astray at a rate of their
-- own. Scenario -1 is the best guess, -2 has the fewest true links, and -3 the most.
-- Grain: every column but count
-- For each: study in relinked_studies
-- Storage: scratch
{% set lists = study.register_names %}
{% set covariates = ['year'] + study.person_columns %}
WITH lists (_place, _bit) AS (
    VALUES
    {% for list in lists %}
    ({{ 2 ** loop.index0 }}, {{ 2 ** (registers | list).index(list) }}),
    {% endfor %}
),

-- A set of lists is a sum of their places
sets AS (SELECT range AS _set FROM range(1, {{ 2 ** (lists | length) }})),

factors AS (
    SELECT
        _set,
        _case,
        exp(coalesce(_exact_sum(ln(factors[_case])), 0) / greatest(bit_count(_set) - 1, 1))
            AS _factor
    FROM sets
    CROSS JOIN range(1, 4) AS cases (_case)
    LEFT JOIN (
        SELECT a._place | b._place AS _pair, factors
        FROM linkage.link_errors
        INNER JOIN lists AS a ON register_1 = a._bit
        INNER JOIN lists AS b ON register_2 = b._bit
    ) ON _set & _pair = _pair AND bit_count(_pair) = least(bit_count(_set), 2)
    GROUP BY _set, _case
),

counts AS (
    SELECT
        *,
        0 {% for list in lists %} + {{ list | name }} * {{ 2 ** loop.index0 }} {% endfor %} AS _on
    FROM {{ ('estimation.member_counts_' ~ key) | table }}
    WHERE _scenario = 0
),

-- What one person on the lists _on adds to the cell _cell, by inclusion and exclusion
shares AS (
    SELECT _case, _on, cells._set AS _cell, _exact_sum(
        _factor * (-1) ** (bit_count(factors._set) - bit_count(cells._set))
    ) AS _share
    FROM (SELECT DISTINCT _on FROM counts)
    INNER JOIN factors ON _on & factors._set = factors._set
    INNER JOIN sets AS cells ON factors._set & cells._set = cells._set
    GROUP BY ALL
),

cells AS (
    SELECT
        {% for column in covariates %}
        {{ column | name }},
        {% endfor %}
        _case,
        _cell,
        sum(("count" * _share)::DECIMAL(28, 6))::DOUBLE AS _persons
    FROM counts
    INNER JOIN shares USING (_on)
    GROUP BY ALL
)

SELECT
    -_case AS _linkage,
    {% for column in covariates %}
    {{ column | name }},
    {% endfor %}
    {% for list in lists %}
    (_cell & {{ 2 ** loop.index0 }} > 0)::INTEGER AS {{ list | name }},
    {% endfor %}
    -- Where a level has too few persons to take away, the pattern's other levels make up for it
    round(greatest(_persons, 0) * sum(_persons) OVER pattern
        / nullif(sum(greatest(_persons, 0)) OVER pattern, 0), 4) AS "count"
FROM cells
WINDOW pattern AS (PARTITION BY _case, year, _cell)
