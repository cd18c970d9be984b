-- Some components fall in places that the base population lacks. They count in the national
-- total, but the figures by place are wrong. Use the same districts and areas in every source;
-- births, deaths and crossings need a localities source to be placed.
-- Severity: warning
SELECT district_id, area, sum(persons) AS persons
FROM accounts.components
ANTI JOIN staging.base_population USING (district_id, area)
GROUP BY ALL
HAVING sum(persons) > 0
