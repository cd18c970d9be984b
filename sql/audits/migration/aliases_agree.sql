-- Some aliases contradict each other, so their crossings have no one owner.
-- Action: Correct these rows of the aliases, so that each alias leads to one person_id. They are
--   numbered from 1, after the header, and on through any further files.
-- Severity: error
SELECT
    CASE WHEN ends = 0 THEN 'they go round in a circle' ELSE 'one id leads to two persons' END
        AS reason,
    count(*) AS aliases,
    array_to_string(min("row", 10), ' ') AS first_rows
FROM (SELECT row_number() OVER () AS "row", alias FROM raw.aliases)
INNER JOIN staging.aliases USING (alias)
WHERE ends <> 1
GROUP BY reason
