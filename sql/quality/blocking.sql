-- The pairs that probabilistic linkage compared, and the blocks that were too large for it.
-- Grain: step, subject, measure
-- Storage: cache
SELECT 'linkage' AS step, 'probabilistic' AS subject, 'pairs_compared' AS measure, count(*) AS value
FROM linkage.candidates

UNION ALL

SELECT 'linkage', 'probabilistic', 'oversized_blocks', oversized_blocks FROM linkage.block_totals
