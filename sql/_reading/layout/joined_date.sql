-- The cells, and one more that joins a year, a month and a day of birth. An unknown part is written
-- 00. A year of two digits is the latest that is not to come. A part with digits in any other form
-- makes the date unreadable, which brings a warning.
WITH parts AS (
    SELECT
        *,
        {% for part in parts %}
        regexp_extract({{ part }}::VARCHAR, '^\s*(\d{1,4}|\pL{3,})(\.|[.,]0+)?\s*$', 1)
            AS _part_{{ loop.index }},
        {% endfor %}
        false
        {% for part in parts %}
        OR _part_{{ loop.index }} = '' AND regexp_matches({{ part }}::VARCHAR, '\pN')
        {% endfor %}
        AS _is_unreadable
    FROM {{ grid.relation }}
)

SELECT * EXCLUDE (_part_1, _part_2, _part_3, _is_unreadable),
if(_is_unreadable, 'unread', concat_ws(
    '-',
    CASE
        WHEN regexp_full_match(_part_1, '\d\d')
            THEN ({{ today.year }} - ({{ today.year }} - _part_1::INTEGER) % 100)::VARCHAR
        ELSE coalesce(nullif(_part_1, ''), '0000')
    END,
    coalesce(nullif(_part_2, ''), '00'),
    coalesce(nullif(_part_3, ''), '00')
)) AS c{{ position }}
FROM parts
