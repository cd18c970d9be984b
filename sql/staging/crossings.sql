-- Recorded border crossings.
-- Grain: one recorded crossing
-- Needs: migration
-- Storage: view
SELECT
    person_id,
    crossed_at,
    crossed_at::DATE AS crossed_on,
    direction,
    birth_date,
    sex,
    citizenship,
    {{ ('locality_id' | name) if built('raw.localities') else 'all' }} AS locality_id
FROM raw.crossings
