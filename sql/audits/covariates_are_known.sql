-- Some persons lack a value that a study uses. They stay in scope, under the level `unknown`.
-- That biases the estimate if a value is mostly known for those on one particular list.
-- Severity: warning
SELECT subject AS study, year, measure, value AS persons
FROM quality.studies
WHERE measure LIKE 'unknown %'
