-- What each provisional release learns from: the two latest years that were final by then, each
-- cut off as many days after its end.
-- Grain: year, as_of, past_year
-- Storage: scratch
SELECT
    releases.year,
    releases.as_of,
    past.year AS past_year,
    past.year_end + date_diff('day', own.year_end, releases.as_of)::INTEGER AS past_as_of
FROM migration.releases
INNER JOIN migration.calendar AS own ON releases.year = own.year
INNER JOIN migration.calendar AS past ON past.has_look_back AND past.final_on <= releases.as_of
WHERE releases.as_of < own.final_on
QUALIFY row_number() OVER (PARTITION BY releases.year, releases.as_of ORDER BY past.year DESC) <= 2
