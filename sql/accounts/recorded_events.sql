-- Births and deaths counted by what is on record, with the reason for any that do not count.
-- An unlisted locality counts as missing.
-- Grain: year, flow, locality_id, sex, age, is_unlisted, left_out
-- Storage: scratch
SELECT
    year(occurred_on)::INTEGER AS year,
    flow,
    localities.locality_id,
    sex,
    cohort_age(year(occurred_on), birth_date) AS age,
    events.locality_id IS NOT NULL AND localities.locality_id IS NULL AS is_unlisted,
    CASE
        WHEN year(occurred_on) NOT IN (FROM accounts.component_years) THEN 'outside_years'
        WHEN is_abroad THEN 'born_abroad'
        WHEN localities.excluded THEN 'excluded_locality'
    END AS left_out,
    count(*) AS persons
FROM staging.vital_events AS events
LEFT JOIN staging.localities ON events.locality_id = localities.locality_id
GROUP BY ALL
