-- The persons who are, or still may be, a year's migrants. Each counts once in each direction, at
-- their first certain migration of the year, or else their first undecided one. With count_once
-- under [migration], which is popest's own option, one that repeats the person's previous migration
-- does not count.
-- Grain: classification, person_id, flow, threshold, is_main_threshold
-- Source: National Bureau of Statistics of Moldova (n.d.), international migration, step 7
-- Needs: migration
-- Storage: scratch
WITH first_of_year AS (
    SELECT
        classification,
        year,
        thinning,
        as_of = data_through AS has_all_days,
        threshold,
        is_main_threshold,
        person_key,
        person_id,
        step,
        crossed_on,
        CASE WHEN is_entry THEN 'immigration' ELSE 'emigration' END AS flow,
        verdict = 'migration' AS is_certain,
        days_after,
        {{ migration.window }} - days_to_come - days_after AS days_back_on_side_left,
        is_still_there
    FROM {{ migration.rule_model | table }}
    INNER JOIN migration.classifications USING (classification, year)
    CROSS JOIN migration.period
    WHERE verdict IN ('migration', 'undecided') AND (is_main_threshold OR has_other_thresholds)
    QUALIFY 1 = row_number() OVER (
        PARTITION BY classification, threshold, is_main_threshold, person_key, flow
        ORDER BY is_certain DESC, step
    )
),

-- Someone who leaves in November, visits at Christmas and leaves again qualifies in both years.
-- A migration is a repeat if the person's last certain one before it went the same way.
with_previous AS (
    SELECT own.*, coalesce(earlier.flow = own.flow, false) AS is_repeat
    FROM first_of_year AS own
    LEFT JOIN (FROM first_of_year WHERE is_certain) AS earlier
        ON own.person_key = earlier.person_key
        AND own.thinning = earlier.thinning
        AND own.threshold = earlier.threshold
        AND own.is_main_threshold = earlier.is_main_threshold
        AND earlier.crossed_on < own.crossed_on
        AND (
            earlier.classification = own.classification
            OR (earlier.has_all_days AND earlier.year < own.year)
        )
    QUALIFY 1 = row_number() OVER (
        PARTITION BY
            own.classification, own.threshold, own.is_main_threshold, own.person_key, own.flow
        ORDER BY earlier.crossed_on DESC, earlier.step DESC
    )
)

SELECT
    * EXCLUDE (thinning, has_all_days),
    {{ ('NOT is_repeat' if migration.count_once else 'true') | sql }} AS is_counted
FROM with_previous
