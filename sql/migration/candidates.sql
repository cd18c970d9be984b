-- Those who are, or still may be, a year's migrants, each at their first such crossing.
-- Grain: cut, threshold, person_id, flow
-- Needs: migration
-- Storage: scratch
WITH firsts AS (
    SELECT verdicts.*, year, is_latest
    FROM migration.verdicts
    INNER JOIN migration.cuts USING (cut)
    QUALIFY 1 = row_number() OVER (
        PARTITION BY cut, threshold, person_id, flow ORDER BY is_certain DESC, step
    )
),

-- Someone who leaves in November, visits at Christmas and leaves again qualifies in both years.
repeats AS (
    SELECT own.cut, own.threshold, own.person_id, own.flow
    FROM firsts AS own
    INNER JOIN firsts AS earlier
        ON own.person_id = earlier.person_id
        AND own.threshold = earlier.threshold
        AND earlier.crossed_on < own.crossed_on
    WHERE earlier.is_certain
        AND (earlier.cut = own.cut OR (earlier.is_latest AND earlier.year < own.year))
    GROUP BY own.cut, own.threshold, own.person_id, own.flow
    HAVING arg_max(earlier.flow, earlier.crossed_on) = own.flow
)

SELECT
    firsts.*,
    repeats.cut IS NOT NULL AS is_repeat,
    NOT (is_repeat AND {{ migration.count_once }}) AS is_counted
FROM firsts
LEFT JOIN repeats
    ON firsts.cut = repeats.cut
    AND firsts.threshold = repeats.threshold
    AND firsts.person_id = repeats.person_id
    AND firsts.flow = repeats.flow
