-- The probability that each candidate of a provisional year ends up a migrant. It is the share who
-- did among similar candidates of earlier years, as those stood equally long after their year's
-- end. A candidate is compared within the narrowest of their groups (migration.candidate_groups)
-- that had 50 earlier candidates; one with no such group has no row. The method is popest's own.
-- Grain: classification, traits
-- Storage: scratch
WITH final_migrants AS (
    SELECT year, person_id, flow, crossed_on
    FROM migration.candidate_groups
    SEMI JOIN (FROM migration.classifications WHERE is_latest) USING (classification)
    WHERE is_certain
),

-- The candidates with each list of traits, and those of them who were migrants in the end.
counts AS (
    SELECT
        classification,
        traits,
        count(*) AS candidates,
        count(*) FILTER (WHERE final_migrants.crossed_on <= as_of) AS migrated
    FROM migration.candidate_groups
    INNER JOIN migration.classifications USING (classification, year)
    LEFT JOIN final_migrants USING (year, person_id, flow)
    WHERE NOT is_final
    GROUP BY classification, traits
),

-- A row for each group of each list. The group at depth n shares the first n traits.
memberships AS (
    SELECT *, traits[:depth] AS group_traits
    FROM (SELECT *, unnest(range(1, len(traits) + 1)) AS depth FROM counts)
    INNER JOIN migration.classifications USING (classification)
),

past_candidates AS (
    SELECT
        training_years.year, training_years.as_of, traits, depth, group_traits, candidates, migrated
    FROM migration.training_years
    INNER JOIN memberships ON memberships.year = past_year AND memberships.as_of = past_as_of
    QUALIFY sum(candidates) OVER (
        PARTITION BY training_years.year, training_years.as_of, group_traits
    ) >= 50
),

-- A wide group is used only for candidates who fit no narrower one, so its share is taken from the
-- earlier candidates who fitted none either. There may be no such candidates, so the share of the
-- whole group is added with the weight of one.
past_shares AS (
    SELECT
        year,
        as_of,
        group_traits,
        _total(candidates, is_narrowest) + 1 AS cases,
        _total(migrated, is_narrowest) + sum(migrated) / sum(candidates) AS migrants
    FROM (
        SELECT *, depth = max(depth) OVER (PARTITION BY year, as_of, traits) AS is_narrowest
        FROM past_candidates
    )
    GROUP BY year, as_of, group_traits
),

narrowest AS (
    SELECT *
    FROM memberships
    INNER JOIN past_shares USING (year, as_of, group_traits)
    QUALIFY depth = max(depth) OVER (PARTITION BY classification, traits)
)

SELECT
    classification,
    traits,
    migrants / cases AS probability,
    -- One person's part of the total's variance is p (1 - p) for their own outcome, and more for
    -- the error in p, which the whole group shares. The 0.1 keeps it above 0 where p is 0 or 1.
    (migrants + 0.1) * (cases - migrants + 0.1) / (cases + 0.2) ** 2
        * (1 + sum(candidates) OVER (PARTITION BY classification, group_traits) / cases) AS variance
FROM narrowest
