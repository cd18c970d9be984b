-- The chance that each candidate of a provisional release ends up a migrant: the share who did
-- among like cases in earlier years, cut off at the same horizon. A case takes the narrowest of
-- its groups that has 50 earlier cases; one with no such group is absent.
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

history AS (
    SELECT lessons.cut, likeness, count(*) AS cases, count(outcomes.person_id) AS migrants
    FROM lessons
    INNER JOIN grouped ON past_cut = grouped.cut
    LEFT JOIN outcomes
        ON past_year = outcomes.year
        AND grouped.person_id = outcomes.person_id
        AND grouped.flow = outcomes.flow
        AND outcomes.crossed_on <= past_as_of
    GROUP BY lessons.cut, likeness
    HAVING cases >= 50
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
    (migrants + 0.25) * (cases - migrants + 0.25) / (cases + 0.5) ** 2
        * (1 + count(*) OVER (PARTITION BY cut, likeness) / cases) AS variance
FROM narrowest
