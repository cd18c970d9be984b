-- Every result of one trimmed dual-system analysis, as lists in the struct `fit`.
CREATE MACRO _trimmed_dual_system(source, lists, trim_by, trim_levels, confidence) AS TABLE
WITH _fitted AS (
    SELECT _popest_trimmed_dual_system(rows_json, to_json({
        'lists': lists, 'trim_by': trim_by, 'trim_levels': trim_levels, 'confidence': confidence
    })::VARCHAR) AS fit
    FROM _rows_as_json(source, lists::VARCHAR[] || [trim_by::VARCHAR, 'year', 'count'])
)

SELECT _unless_refused(fit) AS fit FROM _fitted;

-- Lincoln-Petersen estimates as the first list's records are dropped, one level at a time.
CREATE MACRO trimmed_dual_system(source, lists, trim_by, trim_levels, confidence := 0.95) AS TABLE
SELECT unnest(fit.estimates, max_depth := 2)
FROM _trimmed_dual_system(source, lists, trim_by, trim_levels, confidence);
