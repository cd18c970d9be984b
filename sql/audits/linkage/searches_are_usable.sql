-- Some clerical searches for missed links were not used.
-- Action: Correct or remove these rows of the file of searches, which are numbered from 1 after its
--   header; or search for more records.
-- Severity: warning
SELECT
    coalesce(problem, 'fewer than 30 searches for these two registers are of unlinked records')
        AS reason,
    count(*) AS searches,
    array_to_string(min("row", 10), ' ') AS first_rows
FROM linkage.searches
LEFT JOIN linkage.missed_by_search
    ON register_1 = least(own_register, other_register)
    AND register_2 = greatest(own_register, other_register)
WHERE problem IS NOT NULL OR missed IS NULL
GROUP BY reason
