-- These registers lack a name or a date that probabilistic linkage compares in the others, so they
-- will miss links, which raises the estimate.
-- Action: If the file has it under another header, map it in `columns`. If not, name other shared
--   columns in linkage.compare.
-- Severity: warning
-- Needs: matching
SELECT '' AS register, '' AS lacks WHERE false
{% for name, register in registers.items() %}
{% for column in matching.lacking(register.columns) %}
UNION ALL SELECT {{ name }}, {{ column }}
{% endfor %}
{% endfor %}
