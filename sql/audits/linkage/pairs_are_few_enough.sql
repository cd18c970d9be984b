-- Probabilistic linkage would compare more pairs than linkage.max_pairs allows.
-- Action: Add a column to the rules in linkage.blocking, lower linkage.max_block, or raise
--   linkage.max_pairs.
-- Severity: error
-- Needs: matching
SELECT all_pairs, largest_compared AS largest_block
FROM linkage.block_totals
WHERE all_pairs > {{ linkage.max_pairs }}
