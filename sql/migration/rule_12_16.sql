-- The 12/16 rule, which decides who is a migrant. A resident's exit, or a non-resident's entry, is
-- a migration if the person spends at least 365 of the 487 days from it on the side entered, and it
-- changes their status. Someone whose first crossing is an exit starts as a resident. To start the
-- status afresh after a gap that is too long is popest's own choice. A crossing that is followed by
-- too few days on the side entered has no row.
-- Grain: classification, person_id, step, threshold, is_main_threshold
-- Source: Stats NZ and the Australian Bureau of Statistics, as in Stats NZ's migrbc 2.0.9
-- Needs: rule_12_16
-- Storage: scratch
WITH thresholds AS (
    -- The main threshold gives the migrants. Any others only fill marts.migration_sensitivity.
    SELECT {{ migration.threshold }} AS threshold, true AS is_main_threshold
    {% for days in migration.other_thresholds %}
    UNION ALL SELECT {{ days }}, false
    {% endfor %}
),

-- A spell is the part of an itinerary between two gaps that are too long.
spells AS (
    SELECT
        day_counts.*,
        year,
        has_other_thresholds,
        sum(ends_long_gap::INTEGER) OVER (PARTITION BY person_key, classification ORDER BY step)
            AS spell
    FROM migration.day_counts
    INNER JOIN migration.classifications USING (classification)
    WHERE year(crossed_on) <= year  -- Later crossings are already in days_after
),

crossings AS (
    SELECT
        *,
        NOT first_value(is_entry) OVER (
            PARTITION BY person_key, classification, spell ORDER BY step
        ) AS started_as_resident
    FROM spells
),

-- The crossings that are followed by enough days on the side entered, or still may be.
long_stays AS (
    SELECT crossings.*, threshold, is_main_threshold, days_after >= threshold AS is_certain
    FROM crossings
    CROSS JOIN thresholds
    WHERE (days_after >= threshold OR (days_to_come > 0 AND days_after + days_to_come >= threshold))
        AND (is_main_threshold OR has_other_thresholds)
),

-- A person is a resident of the side of their last certain long stay.
with_status AS (
    SELECT
        *,
        coalesce(
            last_value(CASE WHEN is_certain THEN is_entry END IGNORE NULLS) OVER earlier,
            started_as_resident
        ) AS was_resident,
        -- An earlier, undecided crossing the other way may yet change the status. It would first
        -- need this many more days on its own side.
        threshold - CASE
            WHEN is_entry
                THEN max(CASE WHEN NOT is_entry AND NOT is_certain THEN days_after END) OVER earlier
            ELSE max(CASE WHEN is_entry AND NOT is_certain THEN days_after END) OVER earlier
        END AS days_needed_elsewhere
    FROM long_stays
    WINDOW earlier AS (
        PARTITION BY threshold, is_main_threshold, person_key, classification, spell ORDER BY step
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
)

SELECT
    classification,
    year,
    person_key,
    person_id,
    step,
    crossed_on,
    is_entry,
    days_after,  -- Days on the side entered, in the window from the crossing
    days_to_come,  -- Days of that window that the data do not reach yet
    is_still_there,
    threshold,
    is_main_threshold,
    -- Later models go by the words 'migration' and 'undecided'. Any others are a reason why not.
    CASE
        WHEN is_entry <> was_resident
            OR days_after + days_to_come - days_needed_elsewhere >= threshold
            THEN CASE WHEN is_certain THEN 'migration' ELSE 'undecided' END
        ELSE 'already a resident of the side entered'
    END AS verdict
FROM with_status
INNER JOIN migration.travellers USING (person_key, classification)
WHERE year(crossed_on) = year
