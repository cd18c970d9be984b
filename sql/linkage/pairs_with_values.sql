-- linkage.pair_outcomes with the two records' ids and compared values, in the order of their
-- registers' names.
-- Grain: one, other
-- Needs: matching
-- Storage: view
WITH records AS (
    SELECT
        _record,
        {
            'register': _register,
            'record_id': _record_id,
            {% for column in matching.shown %}
            'c{{ loop.index }}':
                {% if column == 'birth_date' %}coalesce(_inexact_birth_date, birth_date::VARCHAR)
                {% else %}{{ column | name }}::VARCHAR{% endif %},
            {% endfor %}
        } AS record
    FROM linkage.keyed_records
)

SELECT pair_outcomes.*, least(a.record, b.record) AS first, greatest(a.record, b.record) AS second
FROM linkage.pair_outcomes
INNER JOIN records AS a ON one = a._record
INNER JOIN records AS b ON other = b._record
