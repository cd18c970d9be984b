-- For each person who crossed in a classification's year, the days spent inside in each of
-- migration.spans. Gaps are not repaired: after two crossings one way, only the first counts.
-- Grain: classification, person_key
-- Needs: migration
-- Storage: scratch
{% set spans = ['before', 'after'] if migration.looks_back else ['after'] %}
WITH observed AS (
    SELECT
        *,
        previous_day < first_day AND NOT is_tied AS is_first,
        CASE WHEN is_tied OR (ends_gap AND NOT is_first) THEN 0 WHEN is_entry THEN 1 ELSE -1 END
            AS change,
        CASE WHEN day BETWEEN year_from AND year_through THEN day END AS day_in_year
    FROM migration.ordered_crossings
    -- Written as differences, DuckDB compares with one classification at a time, which is faster
    INNER JOIN migration.spans ON day - first_day >= 0 AND last_day - day >= 0
)

SELECT
    classification,
    person_key,
    count(*)::INTEGER AS crossings,
    min(day_in_year) AS first_in_year,
    max(day_in_year) AS last_in_year,
    max((is_first AND NOT is_entry)::INTEGER) AS starts_inside,
    starts_inside + sum(change)::INTEGER AS ends_inside,
    starts_inside + sum(change * (day <= year_through)::INTEGER)::INTEGER AS ends_year_inside,
    -- An entry adds the rest of a span to the days inside, and an exit takes it away, so no sorting
    -- is needed. That rest is (|until - day| - |from - day| + the span's length) / 2.
    {% for span in spans %}
    {% for quarter in range(4) %}
    {% set from_, until = (span ~ '_from_' ~ quarter) | name, (span ~ '_until_' ~ quarter) | name %}
    sum(change * (abs({{ until }} - day) - abs({{ from_ }} - day)))::INTEGER
        AS {{ ('sum_' ~ span ~ '_' ~ quarter) | name }},
    {% endfor %}
    {% endfor %}
    {% if not migration.looks_back %}
    abs(sum(change * (last_day + 1 - day)))::INTEGER AS days_on_second_side,
    {% endif %}
FROM observed
GROUP BY classification, person_key
HAVING last_in_year IS NOT NULL
