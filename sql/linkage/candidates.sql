-- The pairs of nodes that share a block. Those within a register that has no duplicates are known
-- to be strangers, and show how often relatives look alike.
-- Grain: one, other
-- Storage: scratch
WITH members AS (
    FROM linkage.blocks
    SEMI JOIN (FROM linkage.block_sizes WHERE NOT is_oversized) USING (block)
)

SELECT DISTINCT a.node AS one, b.node AS other
FROM members AS a
INNER JOIN members AS b ON a.block = b.block AND a.node < b.node
