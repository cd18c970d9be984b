-- Some citizenships in a Gamma-Poisson study's records are not known countries. Each matches only
-- its own spelling, and the rare ones count as `other`. Give their codes in values.citizenship.
-- Severity: warning
-- Needs: record_studies
{% for name in record_studies %}
{{ between(loop, 'UNION ALL') }}
SELECT {{ name }} AS study, coalesce(_country, '(rare)') AS spelling, count(*) AS records
FROM {{ ('estimation.case_records_' ~ name) | table }}
WHERE NOT regexp_full_match(_citizenship, '[A-Z]{3}')
GROUP BY spelling
{% endfor %}
