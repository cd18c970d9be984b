-- Some blocks hold more records than linkage.max_block even when split, and were not compared.
-- Their records may miss their links.
-- Action: Name a value that they share in linkage.placeholders, add a column to linkage.blocking,
--   or raise linkage.max_block.
-- Severity: warning
SELECT oversized_blocks AS blocks, largest_block FROM linkage.block_totals WHERE blocks > 0
