-- The crossings end too soon for these years to be final. Only the migrations that are already
-- certain are counted, so the flows are too low. Supply the year after, or set data_through
-- under [migration] if the files do cover it.
-- Severity: warning
SELECT year, data_through FROM migration.years WHERE is_provisional AND has_look_back
