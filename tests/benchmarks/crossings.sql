-- Synthetic crossings in time order: about four a person a year from 2018, and 1% unrecorded.
-- Six in ten persons live in the country, and 6% change country once.
WITH persons AS (
    SELECT
        range AS person,
        _draw(person, 0, 1) < 0.6 AS starts_at_home,
        least(1 + floor(-(2.117 * $years - 0.5) * ln(1 - _draw(person, 0, 2))), 100)::INTEGER AS trips,
        CASE WHEN _draw(person, 0, 3) < 0.06 THEN floor(trips * _draw(person, 0, 4)) END AS moves_at
    FROM range($persons)
),

-- Each trip has its own slot of the period. On the trip that is a move, no one returns.
trips AS (
    SELECT
        *,
        ceil(365.25 * $years) / trips AS slot,
        least(0.1 - 8 * ln(1 - _draw(person, trip, 5)), 0.9 * slot) AS days,
        trip * slot + (slot - days) * _draw(person, trip, 6) AS starts,
        starts_at_home <> coalesce(trip > moves_at, false) AS is_from_home
    FROM (SELECT *, unnest(range(trips)) AS trip FROM persons)
)

SELECT
    left(md5(person::VARCHAR), 16) AS person_id,
    TIMESTAMP '2018-01-01' + to_seconds(floor(86400 * (starts + leg * days))) AS crossed_at,
    CASE WHEN is_from_home = (leg = 0) THEN 'out' ELSE 'in' END AS direction,
    DATE '1945-01-01' + floor(26000 * _draw(person, 0, 7))::INTEGER AS birth_date,
    CASE WHEN _draw(person, 0, 8) < 0.5 THEN 'F' ELSE 'M' END AS sex,
    CASE WHEN starts_at_home THEN 'MDA' ELSE ['ROU', 'UKR', 'MDA'][1 + (person % 3)] END
        AS citizenship,
    CASE WHEN citizenship = 'MDA' THEN printf('%04d', floor(1680 * _draw(person, 0, 9))::INTEGER) END
        AS locality_id
FROM trips
CROSS JOIN range(2) AS legs (leg)
WHERE (leg = 0 OR trip IS DISTINCT FROM moves_at) AND _draw(person, 2 * trip + leg, 10) >= 0.01
ORDER BY crossed_at
