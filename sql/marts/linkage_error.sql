-- The links that probabilistic linkage makes at three thresholds, and its errors. The missed links
-- are those that the model expects under the threshold, and any more that marts.missed_links shows.
-- Grain: setting
-- Needs: matching
WITH settings (setting, threshold) AS (
    VALUES
    {% for setting, threshold in linkage.thresholds.items() %}
    ({{ setting }}, {{ threshold }}::DOUBLE),
    {% endfor %}
),

by_model AS (
    SELECT
        setting,
        threshold,
        count(*) FILTER (WHERE probability >= threshold) AS links,
        _exact_sum(if(probability >= threshold, 1 - probability, 0)) AS false_links,
        _exact_sum(if(probability < threshold, probability, 0)) AS below_threshold
    FROM settings
    LEFT JOIN linkage.merges ON true
    GROUP BY setting, threshold
)

SELECT
    setting,  -- strict, chosen or loose; linkage.records is made at chosen
    threshold,  -- The least probability of a link
    links,  -- Joins of two persons into one
    false_links AS expected_false,  -- Links that join two persons who are not one, by the model
    below_threshold + greatest(
        (SELECT _exact_sum(missed) FROM linkage.link_errors)
            - (SELECT below_threshold FROM by_model WHERE setting = 'chosen'),
        0
    ) AS expected_missed  -- True links that are under the threshold, held back or never compared
FROM by_model
ORDER BY threshold DESC, setting
