-- What probabilistic linkage compares. A profile stands for those of a person's records in one
-- register that have the same compared values, and is numbered by the lowest _record of them.
-- Grain: profile
-- Needs: matching
-- Storage: scratch
SELECT
    min(_record) AS profile,
    _person AS person,
    _register_bit AS register,
    _has_duplicates AS has_duplicates,  -- The register is in linkage.deduplicate
    {% for comparison in matching.comparisons %}
    {% set field = comparison.field %}
    _c{{ field }}.form AS c{{ field }},
    {% for column in dict(
        name=['letters', 'words', 'script', 'is_romanised', 'bits'], text=['script'], date=['bits']
    ).get(comparison.kind, []) %}
    max(_c{{ field }}.{{ column | name }}) AS {{ ('c' ~ field ~ '_' ~ column) | name }},
    {% endfor %}
    {% endfor %}
FROM linkage.compared_records AS records
{% for comparison in matching.comparisons %}
LEFT JOIN (FROM linkage.spellings WHERE kind = {{ comparison.kind }}) AS _c{{ comparison.field }}
    ON records.c{{ comparison.field }} = _c{{ comparison.field }}.spelling
{% endfor %}
GROUP BY ALL
