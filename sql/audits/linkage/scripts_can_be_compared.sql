-- Some names are in a script that has no full alphabet, and others are not. Such names can only be
-- compared roughly across scripts, and otherwise count as missing. So links may be missed, and the
-- estimate too high.
-- Action: Supply these names in Latin letters, or compare an address or an id too. If no person is
--   written in two scripts, accept this warning.
-- Severity: warning
-- Needs: matching
WITH scripts AS (
    SELECT script, count(*) AS records
    FROM (
        SELECT coalesce(
            {% for comparison in matching.comparisons if comparison.kind == 'name' %}
            nullif(c{{ comparison.field }}_script, 'NA'),
            {% endfor %}
            {% for comparison in matching.comparisons if comparison.kind == 'name' %}
            CASE WHEN c{{ comparison.field }} IS NOT NULL THEN '' END,
            {% endfor %}
            NULL::VARCHAR
        ) AS script
        FROM linkage.profiles
    )
    WHERE script IS NOT NULL
    GROUP BY script
)

SELECT script, records
FROM scripts
-- Under one name in a thousand, on either side, cannot move an estimate
QUALIFY script <> '' AND records / sum(records) OVER () BETWEEN 0.001 AND 0.999
