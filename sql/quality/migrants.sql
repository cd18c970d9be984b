-- The migrants whose locality, sex or age was imputed, and those whose migration repeats their
-- previous one, so that a single move may be counted in two years.
-- Storage: scratch
WITH migrants AS (
    SELECT *, flow = lag(flow) OVER (PARTITION BY person_id ORDER BY crossed_on, flow) AS is_repeat
    FROM migration.migrants
),

measures AS (
    SELECT
        year,
        flow,
        count(*) AS persons,
        count(*) - count(locality_id) AS imputed_locality,
        count(*) - count(sex) AS imputed_sex,
        count(*) - count(cohort_age(year, birth_date)) AS imputed_age,
        count(*) FILTER (WHERE is_repeat) AS repeated
    FROM migrants
    INNER JOIN migration.travellers USING (year, person_id)
    GROUP BY ALL
)

SELECT 'migration' AS step, flow AS subject, year, measure, value
FROM measures
UNPIVOT (value FOR measure IN (persons, imputed_locality, imputed_sex, imputed_age, repeated))
