-- The 275-day (9/12) rule, which decides who is a migrant. A crossing is a migration if the person
-- spent at least 275 of the 365 days before it on the side of the border left, and at least 275 of
-- the 365 days from it on the side entered. The source asks for 12 months less absences of up to 3;
-- the number of days is popest's own choice, set by threshold_days and window_days under
-- [migration]. Only the persons in migration.shortlist are judged, which is everyone if you replace
-- this model.
-- Grain: classification, person_id, step, threshold, is_main_threshold
-- Source: National Bureau of Statistics of Moldova (n.d.), definitions; international migration, step 6
-- Needs: rule_9_12
-- Storage: view
WITH thresholds AS (
    -- The main threshold gives the migrants. Any others only fill marts.migration_sensitivity.
    SELECT {{ migration.threshold }} AS threshold, true AS is_main_threshold
    {% for days in migration.other_thresholds %}
    UNION ALL SELECT {{ days }}, false
    {% endfor %}
)

SELECT
    classification,
    year,
    person_key,
    person_id,
    step,
    crossed_on,
    is_entry,
    days_before,  -- Days on the side left, in the window before the crossing
    days_after,  -- Days on the side entered, in the window from the crossing
    days_to_come,  -- Days of that window that the data do not reach yet
    is_still_there,
    threshold,
    is_main_threshold,
    -- Later models go by the words 'migration' and 'undecided'. Any others are a reason why not.
    CASE
        WHEN days_before >= threshold AND days_after >= threshold
            THEN 'migration'
        WHEN days_before >= threshold AND days_after + days_to_come >= threshold
            AND days_to_come > 0
            THEN 'undecided'
        WHEN days_before >= threshold
            THEN 'too few days on the side entered'
        ELSE 'too few days on the side left'
    END AS verdict
FROM migration.day_counts
INNER JOIN migration.travellers USING (person_key, classification)
INNER JOIN migration.classifications USING (classification)
CROSS JOIN thresholds
WHERE year(crossed_on) = year AND (is_main_threshold OR has_other_thresholds)
