-- Some citizenships are not ISO 3166 codes or English names, and match only their own spelling.
-- Give their codes in values.citizenship under the register's source.
-- Severity: warning
-- Needs: registers
WITH citizenships AS (
    {% for name, register in registers.items() %}
    {{ between(loop, 'UNION ALL') }}
    SELECT {{ name }} AS register, citizenship FROM {{ register.table | table }}
    {% endfor %}
),

unrecognised AS (
    SELECT register, citizenship, count(*) AS records
    FROM citizenships
    ANTI JOIN raw.countries ON citizenship = spelling
    WHERE citizenship IS NOT NULL
    GROUP BY ALL
)

SELECT
    register,
    -- A rare value may be a person's name in the wrong column
    CASE WHEN records >= 5 OR length(citizenship) <= 3 THEN citizenship ELSE '(rare)' END AS spelling,
    sum(records) AS records
FROM unrecognised
GROUP BY ALL
