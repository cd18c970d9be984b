-- Pairs of ids whose itineraries have fewer gaps together than apart. Two strangers can fit by
-- chance. To measure how often, each id is also compared with those of a control group, who have
-- another birth date; such pairs are weighted to the size of the id's own group. The method is
-- popest's own.
-- Grain: one_id, other_id
-- Storage: scratch
-- Spark: returns
WITH sizes AS (SELECT sex, birth_date, count(*) AS ids FROM migration.documents GROUP BY sex, birth_date),

-- A group's control is its neighbour in size.
controls AS (
    SELECT
        *,
        coalesce(lag(birth_date) OVER by_size, lead(birth_date) OVER by_size) AS control_date,
        coalesce(lag(ids) OVER by_size, lead(ids) OVER by_size) AS control_ids
    FROM sizes
    WINDOW by_size AS (PARTITION BY sex ORDER BY ids, birth_date)
),

gaps AS (
    SELECT
        person_key AS one,
        documents.sex,
        CASE WHEN is_control THEN control_date ELSE documents.birth_date END AS birth_date,
        is_control,
        CASE WHEN is_control THEN (ids - 1) / control_ids ELSE 1 END AS weight,
        gaps AS one_gaps,
        gap_from,
        crossed_at AS gap_until,
        sign AS gap_sign
    FROM migration.document_crossings
    INNER JOIN migration.documents USING (person_key)
    INNER JOIN controls ON documents.sex = controls.sex AND documents.birth_date = controls.birth_date
    CROSS JOIN unnest([false, true]) AS kinds (is_control)
    WHERE gap_from IS NOT NULL AND ids > 1
),

others AS (
    SELECT person_key AS other, documents.sex, documents.birth_date, gaps AS other_gaps, crossed_at, sign
    FROM migration.document_crossings
    INNER JOIN migration.documents USING (person_key)
),

-- The other id fills a gap if its crossings in that time amount to one in the missing direction.
filled AS (
    SELECT
        one, other, is_control, weight, one_gaps, other_gaps,
        -- Most trips are short, so one's own missing crossing lies near an end of the gap
        min(least(
            epoch_us(crossed_at) - epoch_us(gap_from), epoch_us(gap_until) - epoch_us(crossed_at)
        ) / (epoch_us(gap_until) - epoch_us(gap_from))) AS distance
    FROM gaps
    INNER JOIN others USING (sex, birth_date)
    WHERE crossed_at BETWEEN gap_from AND gap_until AND one <> other AND one_gaps >= other_gaps
    GROUP BY one, other, is_control, weight, one_gaps, other_gaps, gap_until, gap_sign
    HAVING sum(sign) = -gap_sign
),

pairs AS (
    SELECT one, other, is_control, weight, one_gaps, other_gaps, min(distance) AS distance
    FROM filled
    GROUP BY one, other, is_control, weight, one_gaps, other_gaps
    HAVING 2 * count(*) > one_gaps
),

merged AS (
    SELECT one, other, is_control, crossed_at, sum(sign) AS net_entries
    FROM (
        SELECT one, other, is_control, one AS person_key FROM pairs
        UNION ALL
        SELECT one, other, is_control, other FROM pairs
    ) AS members
    INNER JOIN migration.document_crossings USING (person_key)
    GROUP BY one, other, is_control, crossed_at
),

merged_gaps AS (
    SELECT
        one,
        other,
        is_control,
        -- One person cannot cross twice in one direction at one time
        abs(net_entries) - 1 + CASE
            WHEN net_entries * lag(net_entries) OVER (
                PARTITION BY one, other, is_control ORDER BY crossed_at
            ) > 0 THEN 1 ELSE 0
        END AS gaps
    FROM merged
    WHERE net_entries <> 0
),

remaining AS (
    SELECT one, other, is_control, sum(gaps) AS gaps_left
    FROM merged_gaps
    GROUP BY one, other, is_control
)

SELECT
    a.person_id AS one_id,
    b.person_id AS other_id,
    is_control,
    weight,
    a.crossings AS one_crossings,
    b.crossings AS other_crossings,
    distance < 0.1 AS is_near_end,
    coalesce(a.citizenship <> b.citizenship, false) AS citizenships_differ,
    (one_gaps + other_gaps - coalesce(gaps_left, 0))::INTEGER AS gaps_closed,
    coalesce(gaps_left, 0)::INTEGER AS gaps_left
FROM pairs
LEFT JOIN remaining USING (one, other, is_control)
INNER JOIN migration.documents AS a ON one = a.person_key
INNER JOIN migration.documents AS b ON other = b.person_key
WHERE one_gaps + other_gaps > 3 * coalesce(gaps_left, 0)
    AND (one_gaps > other_gaps OR a.person_id < b.person_id)  -- Each pair once
