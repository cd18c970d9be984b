-- The pairs that the blocks would make, counted before any is made. A block with more profiles than
-- linkage.max_block is not compared.
-- Grain: one row
-- Needs: matching
-- Storage: scratch
SELECT
    coalesce(sum(profiles - 1) FILTER (WHERE NOT is_oversized) // 2, 0) AS all_pairs,
    max(profiles) FILTER (WHERE NOT is_oversized) AS largest_compared,
    count(DISTINCT CASE WHEN is_oversized THEN block END) AS oversized_blocks,
    max(profiles) AS largest_block
FROM (SELECT *, profiles > {{ linkage.max_block }} AS is_oversized FROM linkage.blocks)
