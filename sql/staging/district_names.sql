-- Each district's name, as most of its localities spell it.
-- Grain: district_id
-- Needs: accounts
-- Storage: scratch
{% if built('raw.localities') %}
SELECT district_id, district_name
FROM raw.localities
WHERE district_name IS NOT NULL
GROUP BY district_id, district_name
QUALIFY row_number() OVER (PARTITION BY district_id ORDER BY count(*) DESC, district_name) = 1
{% else %}
SELECT 'all' AS district_id, NULL::VARCHAR AS district_name
{% endif %}
