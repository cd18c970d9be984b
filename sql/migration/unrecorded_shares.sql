-- The shares of entries and of exits that go unrecorded. Two exits in a row show a missing entry,
-- and a run of exit, entry, exit shows a recorded one. The share is missing / (missing + recorded),
-- and likewise for exits. The method is popest's own.
-- Grain: year, direction
WITH daily AS (
    SELECT day, tests_entry, sum(shows_loss::INTEGER) AS missing, count(*) AS tested
    FROM migration.ordered_crossings
    WHERE shows_loss IS NOT NULL
    GROUP BY day, tests_entry
)

SELECT
    year(DATE '1970-01-01' + day)::INTEGER AS year,  -- Year in which the gap or the run ends
    CASE WHEN tests_entry THEN 'in' ELSE 'out' END AS direction,  -- in or out
    sum(missing)::BIGINT AS missing,  -- Crossings shown to be missing
    (sum(tested) - sum(missing))::BIGINT AS recorded,  -- Those whose loss would have shown
    sum(missing) / sum(tested) AS share  -- From 0 to 1
FROM daily
GROUP BY year(DATE '1970-01-01' + day), tests_entry
