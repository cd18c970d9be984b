-- Recorded border crossings. person_key is a hash of person_id. Spark divides the crossings among
-- its machines by it, so every later window, grouping and join of persons names it too, and no row
-- has to move between machines again.
-- Grain: none (each row is a recorded crossing)
-- Needs: migration
-- Storage: view
SELECT
    -- DuckDB's hash alone gives many 16-digit ids the same value; a shifted copy tells them apart
    hash(person_id, '----' || person_id) AS person_key,
    person_id,
    crossed_at,
    crossed_at::DATE AS crossed_on,
    direction,
    birth_date,
    sex,
    citizenship,
    {{ ('locality_id' | name) if built('raw.localities') else 'all' }} AS locality_id
FROM raw.crossings
