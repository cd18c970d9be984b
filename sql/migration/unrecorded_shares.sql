-- The shares of entries and of exits that go unrecorded. Two exits in a row show a missing entry,
-- and a run of exit, entry, exit shows a recorded one. The share is missing / (missing + recorded),
-- and likewise for exits. Persons in excluded localities say nothing of the others, and a frequent
-- crosser may be many persons under one id, so both are left out. The method is popest's own.
-- Grain: year, direction
-- Needs: migration
WITH daily AS (
    SELECT day, tests_entry, sum(shows_loss::INTEGER) AS missing, count(*) AS tested
    FROM migration.ordered_crossings
    ANTI JOIN (
        SELECT person_key
        FROM migration.crossing_summaries
        WHERE crossings > {{ migration.max_yearly_crossings }}
        {% if built('raw.localities') %}
        UNION ALL
        SELECT person_key FROM migration.in_excluded_localities
        {% endif %}
    ) AS left_out USING (person_key)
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
