-- Some linked persons have three or more birth dates, so an identifier is probably a placeholder
-- that joins strangers. Name it in linkage.placeholders.
-- Severity: warning
SELECT count(*) AS persons, sum(records) AS records
FROM (
    SELECT count(*) AS records
    FROM linkage.keyed_records
    GROUP BY _person
    HAVING count(DISTINCT birth_date) >= 3
)
HAVING persons > 0
