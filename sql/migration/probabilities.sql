-- The probability that each candidate of a provisional year ends up a migrant. It is the share who
-- did among similar candidates of earlier years, as those stood equally long after their year's
-- end. A candidate is compared within the narrowest of their groups (migration.candidate_groups)
-- that had 50 earlier candidates; one with no such group has no row. The method is popest's own.
-- Grain: classification, person_id, flow
-- Storage: scratch
WITH memberships AS (
    -- A row for each group of each candidate. The group at depth n shares the first n traits.
    SELECT classification, person_id, flow, depth, traits[:depth] AS group_traits
    FROM (SELECT *, unnest(range(1, len(traits) + 1)) AS depth FROM migration.candidate_groups)
    SEMI JOIN (FROM migration.classifications WHERE NOT is_final) USING (classification)
),

training AS (
    SELECT own.classification, past.classification AS past_classification, past_year, past_as_of
    FROM migration.training_years
    INNER JOIN migration.classifications AS own USING (year, as_of)
    INNER JOIN migration.classifications AS past
        ON past.year = past_year AND past.as_of = past_as_of
    WHERE own.thinning = 0 AND past.thinning = 0
),

final_migrants AS (
    SELECT year, person_id, flow, crossed_on
    FROM migration.candidate_groups
    INNER JOIN migration.classifications USING (classification, year)
    WHERE is_latest AND is_certain
),

past_candidates AS (
    SELECT
        training.classification,
        past_classification,
        memberships.* EXCLUDE (classification),
        (final_migrants.person_id IS NOT NULL)::INTEGER AS migrated
    FROM training
    INNER JOIN memberships ON past_classification = memberships.classification
    LEFT JOIN final_migrants
        ON past_year = final_migrants.year
        AND memberships.person_id = final_migrants.person_id
        AND memberships.flow = final_migrants.flow
        AND final_migrants.crossed_on <= past_as_of
    QUALIFY count(*) OVER (PARTITION BY training.classification, group_traits) >= 50
),

-- A wide group is used only for candidates who fit no narrower one, so its share is taken from the
-- earlier candidates who fitted none either. There may be no such candidates, so the share of the
-- whole group is added with the weight of one.
past_shares AS (
    SELECT
        classification,
        group_traits,
        _total(1, is_narrowest) + 1 AS cases,
        _total(migrated, is_narrowest) + avg(migrated) AS migrants
    FROM (
        SELECT
            *,
            depth = max(depth) OVER (
                PARTITION BY classification, past_classification, person_id, flow
            ) AS is_narrowest
        FROM past_candidates
    )
    GROUP BY classification, group_traits
),

narrowest AS (
    SELECT *
    FROM memberships
    INNER JOIN past_shares USING (classification, group_traits)
    QUALIFY depth = max(depth) OVER (PARTITION BY classification, person_id, flow)
)

SELECT
    classification,
    person_id,
    flow,
    migrants / cases AS probability,
    -- This person's part of the total's variance is p (1 - p) for their own outcome, and more for
    -- the error in p, which the whole group shares. The 0.1 keeps it above 0 where p is 0 or 1.
    (migrants + 0.1) * (cases - migrants + 0.1) / (cases + 0.2) ** 2
        * (1 + count(*) OVER (PARTITION BY classification, group_traits) / cases) AS variance
FROM narrowest
