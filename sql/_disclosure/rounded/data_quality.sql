-- A measure that rounds to 0 has no row. Shares are worked out from the rounded counts, or dropped.
WITH counts AS (
    SELECT
        step, subject, year, measure,
        CASE
            WHEN measure = 'apprehended persons' OR (step, measure) = ('estimation', 'persons')
                THEN _study_cell(subject)
            WHEN (step, subject) = ('accounts', 'base_population') THEN 'population'
            -- These count all of their subject's persons, or nearly, and so round as its total does
            WHEN measure IN (
                'read', 'kept', 'recorded', 'records', 'persons', 'certain', 'counted',
                'ready_made', 'total_rows'
            ) OR starts_with(measure, 'supplied') THEN concat_ws('|', _component(subject), year)
            ELSE concat_ws('|', 'quality', subject, year, measure)
        END AS _cell,
        _round(value, _cell) AS value
    FROM built.marts.data_quality
    WHERE NOT ends_with(measure, '_share')
),

measures AS (
    SELECT step, subject, year, measure, value FROM counts
    UNION ALL
    SELECT step, subject, year, 'gap_too_long_share', _ratio(
        _total(value, measure = 'gap_too_long'),
        _total(value, measure = 'persons') - _total(value, measure = 'excluded_locality')
    )
    FROM counts
    WHERE (step, subject) = ('migration', 'travellers')
    GROUP BY step, subject, year
    UNION ALL
    SELECT step, subject, year, 'unrecorded_share', _ratio(
        _total(value, measure = 'shown_missing'), sum(value)
    )
    FROM counts
    WHERE measure IN ('shown_missing', 'shown_recorded')
    GROUP BY step, subject, year
)

FROM measures WHERE value <> 0 ORDER BY ALL
