-- Births and deaths by birth cohort. Those with no usable locality are spread like the known
-- ones of that year and sex; failing those, of that year; failing those, equally.
-- Grain: year, flow, district_id, area, sex, age
WITH in_scope AS (
    SELECT year, flow, locality_id, sex, age, 'persons' AS measure, persons AS amount
    FROM accounts.recorded_events
    WHERE left_out IS NULL
),

events AS (
    SELECT year, flow, locality_id, sex, age, amount AS persons FROM _spread_sex_and_age('in_scope')
),

pools AS (SELECT DISTINCT year, flow, sex AS pool FROM events WHERE locality_id IS NULL),

donors AS (
    SELECT
        pools.*,
        CASE WHEN sex = pool THEN 1 ELSE 2 END AS tier,
        locality_id AS target,
        persons AS weight
    FROM pools
    INNER JOIN events USING (year, flow)
    UNION ALL
    SELECT pools.*, 3, locality_id, 1
    FROM pools
    CROSS JOIN staging.localities
    WHERE NOT excluded
),

allocated AS (
    FROM events WHERE locality_id IS NOT NULL
    UNION ALL
    SELECT year, flow, target, sex, age, persons * share
    FROM events
    INNER JOIN _donor_shares('donors') USING (year, flow)
    WHERE locality_id IS NULL AND sex = pool
)

SELECT year, flow, district_id, area, sex, age, sum(persons) AS persons
FROM allocated
INNER JOIN staging.localities USING (locality_id)
GROUP BY ALL
