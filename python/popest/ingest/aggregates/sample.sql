-- Each level's figures in the cells that most levels have, as (level, cell, figures).
WITH keyed AS (
    SELECT
        {{ key }} AS key,
        row({% for column in cell %}{{ column }}, {% endfor %}0) AS cell,
        {% for measure in measures %}
        {{ measure | name }} AS figure_{{ loop.index0 }},
        {% endfor %}
    FROM {{ rows }}
),

chosen AS (
    SELECT cell, row_number() OVER (ORDER BY filled DESC, size DESC, cell::VARCHAR) - 1 AS number
    FROM (
        SELECT
            cell,
            0 {% for _ in measures %} + count(nullif(figure_{{ loop.index0 }}, 0)) {% endfor %} AS filled,
            0 {% for _ in measures %} + coalesce(sum(abs(figure_{{ loop.index0 }})), 0) {% endfor %} AS size
        FROM keyed
        GROUP BY cell
    )
    QUALIFY number < {{ cells }}
)

SELECT level, number, sum(COLUMNS('^figure_'))
FROM keyed
INNER JOIN chosen USING (cell)
INNER JOIN (SELECT unnest({{ keys }}) AS key, unnest(range({{ levels }})) AS level) USING (key)
GROUP BY level, number
