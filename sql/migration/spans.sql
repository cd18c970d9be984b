-- The spans of days by which migration.shortlist judges each classification, numbered from 1970.
-- The year is cut into four quarters of 92 days. Whatever its day in a quarter, a crossing's window
-- before it holds that quarter's span `before`, and the window from it holds the span `after`.
-- A span runs from its `from` to the day before its `until`.
-- Grain: classification
-- Needs: migration
-- Storage: scratch
WITH numbered AS (
    SELECT
        classification,
        is_latest,
        is_final,
        has_other_thresholds,
        date_diff('day', DATE '1970-01-01', observed_from)::INTEGER AS first_day,
        date_diff('day', DATE '1970-01-01', observed_through)::INTEGER AS last_day,
        date_diff('day', DATE '1970-01-01', make_date(year, 1, 1))::INTEGER AS year_from,
        date_diff('day', DATE '1970-01-01', make_date(year, 12, 31))::INTEGER AS year_through
    FROM migration.classifications
    WHERE thinning = 0
)

SELECT
    *,
    {% for quarter in range(4) %}
    {% set first, last = 92 * quarter, [92 * quarter + 91, 365] | min %}
    year_from + {{ [last - migration.window, first] | min }} AS before_from_{{ quarter }},
    year_from + {{ first }} AS before_until_{{ quarter }},
    year_from + {{ last }} AS after_from_{{ quarter }},
    greatest(
        least(year_from + {{ first + migration.window }}, last_day + 1), after_from_{{ quarter }}
    ) AS after_until_{{ quarter }},
    {% endfor %}
FROM numbered
