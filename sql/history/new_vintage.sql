-- A new vintage, which is a numbered copy of marts.headlines. It has rows only if some figure
-- differs from the last vintage. A build with --select makes none, as its figures have not passed
-- every audit.
-- Grain: topic, subject, year, measure
-- Storage: scratch
-- Made by: runner.vintages.record
WITH last_vintage AS (
    FROM meta.vintages WHERE vintage = (SELECT max(vintage) FROM meta.vintages)
)

SELECT
    (SELECT coalesce(max(vintage), 0) + 1 FROM meta.vintages) AS vintage,
    (SELECT max(build_id) FROM meta.builds) AS build_id,
    topic, subject, year, measure, value, lower, upper, is_provisional
FROM marts.headlines
WHERE EXISTS (FROM _revised_figures('last_vintage', 'marts.headlines')) AND NOT {{ is_partial }}
