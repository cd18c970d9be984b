-- The ids that join_documents under [migration] takes for one person's. A pair is joined if each id
-- is the other's likeliest partner, and at least a third of such pairs are true: a false join does
-- less harm than a missed one. The person keeps the id with more crossings. Once checked, these
-- rows can serve as a source of kind aliases.
-- Grain: alias
-- Needs: join_documents
WITH ranked AS (
    SELECT
        *,
        row_number() OVER (ORDER BY probability DESC, gaps_left, one_id, other_id) AS rank
    FROM migration.likely_pairs
    WHERE NOT is_control AND probability >= 1 / 3
),

first_choices AS (
    SELECT min(rank) AS rank
    FROM (SELECT unnest([one_id, other_id]) AS id, rank FROM ranked)
    GROUP BY id
)

SELECT
    if(crossings_of_one < crossings_of_other, one_id, other_id) AS alias,  -- The id given up
    if(crossings_of_one < crossings_of_other, other_id, one_id) AS person_id,  -- The id kept
    gaps_closed,  -- The gaps that the two have apart, less those that they have together
    probability  -- The share of such pairs that chance does not explain
FROM ranked
WHERE rank IN (SELECT rank FROM first_choices GROUP BY rank HAVING count(*) = 2)
