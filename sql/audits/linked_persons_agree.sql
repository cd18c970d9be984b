-- Some linked persons have three or more birth dates, so an identifier is probably a placeholder
-- that joins strangers. Empty it in the file, or drop its records with `where`.
-- Severity: warning
SELECT count(*) AS persons, sum(records) AS records
FROM (
    SELECT count(*) AS records
    FROM linkage.linked_records
    GROUP BY _person
    HAVING count(DISTINCT birth_date) >= 3
)
HAVING persons > 0
