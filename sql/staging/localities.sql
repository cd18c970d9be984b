-- The localities, or the single place 'all' where no source lists them.
-- Grain: locality_id
-- Needs: places
{% if built('raw.localities') %}
SELECT DISTINCT
    locality_id,
    district_id,
    coalesce(area, 'all') AS area,
    coalesce(excluded, false) AS excluded
FROM raw.localities
{% else %}
SELECT 'all' AS locality_id, 'all' AS district_id, 'all' AS area, false AS excluded
{% endif %}
