-- The meaning of each different text that is not in its column's usual form of date.
WITH step_0 AS (SELECT DISTINCT {{ cell }} FROM {{ cells }} LIMIT {{ limit }})

{% for step in reading.steps %}
, step_{{ loop.index }} AS (SELECT *, {{ step }} FROM step_{{ loop.index0 }})
{% endfor %}

SELECT {{ cell }}, ({{ reading.value }})::VARCHAR, {{ reading.fault }}, {{ reading.has_short_year }}
FROM step_{{ reading.steps | length }}
