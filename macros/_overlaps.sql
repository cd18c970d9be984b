-- Each two sources that count some of the same people in one period. `figures` has source, period,
-- district_id, area, sex, age and age_to. A NULL sex or age may be any, and a NULL age_to is open.
CREATE MACRO _overlapping_sources(figures) AS TABLE
WITH _cells AS (
    SELECT DISTINCT
        source, period, coalesce(district_id, 'all') AS district_id, nullif(area, 'all') AS area,
        sex,
        coalesce(age, 0) AS first, coalesce(age_to, 999) AS last
    FROM query_table(figures)
    WHERE period IN (
        SELECT period FROM query_table(figures) GROUP BY period HAVING min(source) < max(source)
    )
)

SELECT one.source, other.source AS other_source, period, count(*) AS cells
FROM _cells AS one
INNER JOIN _cells AS other USING (period, district_id)
WHERE one.source < other.source
    AND coalesce(one.area = other.area, true)
    AND coalesce(one.sex = other.sex, true)
    AND one.first <= other.last AND other.first <= one.last
GROUP BY ALL;
