SELECT
    register_1, register_2, measured_by,
    {% for column in ('linked', 'missed', 'missed_lower', 'missed_upper', 'false_links') %}
    _round({{ column | name }}, concat_ws('|', 'missed_links', register_1, register_2))
        AS {{ column | name }},
    {% endfor %}
FROM built.marts.missed_links
