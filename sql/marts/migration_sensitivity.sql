-- The migrants that each final year would have under other thresholds, as recorded.
-- Grain: year, threshold_days
-- Needs: migration
WITH tried AS (
    SELECT threshold, is_main_threshold FROM migration.candidate_counts
    {% if not replaced(migration.rule_model) %}
    -- A threshold that no one reaches still gets a row
    UNION ALL
    SELECT unnest({{ migration.thresholds }}) AS days, days = {{ migration.threshold }}
    {% endif %}
),

thresholds AS (
    SELECT threshold, bool_or(is_main_threshold) AS is_main_threshold FROM tried GROUP BY threshold
)

SELECT
    year,  -- Year of the migration
    threshold AS threshold_days,  -- Days of the window that a migrant must spend on a side
    is_main_threshold AS is_published,  -- Whether the other marts use it
    _total(counted, flow = 'immigration') AS immigrants,  -- Immigrants
    _total(counted, flow = 'emigration') AS emigrants,  -- Emigrants
    immigrants - emigrants AS net_migration  -- Immigrants less emigrants
FROM migration.classifications
CROSS JOIN thresholds
LEFT JOIN migration.candidate_counts USING (classification, threshold, is_main_threshold)
WHERE classifications.is_published AND is_final
GROUP BY year, threshold, is_main_threshold
ORDER BY year, threshold
