-- The chance that each candidate of a provisional release ends up a migrant: the share who did
-- among like cases in earlier years, cut off at the same horizon. A case belongs to the narrowest
-- of its groups that has 50 earlier cases; one with no such group is absent.
-- Grain: cut, person_id, flow
-- Storage: scratch
WITH grouped AS (
    SELECT cut, person_id, flow, depth, traits[:depth] AS likeness
    FROM (SELECT *, unnest(range(1, len(traits) + 1)) AS depth FROM migration.cases)
    WHERE cut IN (SELECT cut FROM migration.cuts WHERE NOT is_final)
),

lessons AS (
    SELECT own.cut, past.cut AS past_cut, past_year, past_as_of
    FROM migration.lessons
    INNER JOIN migration.cuts AS own USING (year, as_of)
    INNER JOIN migration.cuts AS past ON past.year = past_year AND past.as_of = past_as_of
),

outcomes AS (
    SELECT year, person_id, flow, crossed_on FROM migration.cases WHERE is_latest AND is_certain
),

past_cases AS (
    SELECT
        lessons.cut,
        past_cut,
        grouped.* EXCLUDE (cut),
        (outcomes.person_id IS NOT NULL)::INTEGER AS migrated
    FROM lessons
    INNER JOIN grouped ON past_cut = grouped.cut
    LEFT JOIN outcomes
        ON past_year = outcomes.year
        AND grouped.person_id = outcomes.person_id
        AND grouped.flow = outcomes.flow
        AND outcomes.crossed_on <= past_as_of
    QUALIFY count(*) OVER (PARTITION BY lessons.cut, likeness) >= 50
),

-- A wide group learns from the cases that no narrower one took, as those are the ones it will
-- judge. The share of the whole group counts as one more case, since there may be no others.
history AS (
    SELECT
        cut,
        likeness,
        _total(1, is_narrowest) + 1 AS cases,
        _total(migrated, is_narrowest) + avg(migrated) AS migrants
    FROM (
        SELECT
            *,
            depth = max(depth) OVER (PARTITION BY cut, past_cut, person_id, flow) AS is_narrowest
        FROM past_cases
    )
    GROUP BY cut, likeness
),

narrowest AS (
    SELECT *
    FROM grouped
    INNER JOIN history USING (cut, likeness)
    QUALIFY depth = max(depth) OVER (PARTITION BY cut, person_id, flow)
)

SELECT
    cut,
    person_id,
    flow,
    migrants / cases AS probability,
    -- This person's part of the total's variance: their own outcome, and the error in the share,
    -- which the whole group has in common. A share of 0 or 1 is not taken to be exact.
    (migrants + 0.1) * (cases - migrants + 0.1) / (cases + 0.2) ** 2
        * (1 + count(*) OVER (PARTITION BY cut, likeness) / cases) AS variance
FROM narrowest
