-- The entries and exits that are shown to be missing, those whose loss would have shown, and the
-- share that is unrecorded. Also the persons who seem to have two ids, and those who are joined.
-- Grain: step, subject, year, measure
-- Storage: cache
WITH shares AS (
    SELECT
        CASE direction WHEN 'in' THEN 'entries' ELSE 'exits' END AS subject,
        year,
        missing::DOUBLE AS shown_missing,
        recorded::DOUBLE AS shown_recorded,
        share AS unrecorded_share
    FROM migration.unrecorded_shares
)

SELECT 'migration' AS step, subject, year, measure, value
FROM shares
UNPIVOT (value FOR measure IN (shown_missing, shown_recorded, unrecorded_share))

UNION ALL

SELECT 'migration', 'travellers', NULL, 'seem_to_have_two_ids', round(persons)
FROM migration.second_documents
WHERE is_clear
{% if built('migration.alias_counts') %}

UNION ALL

SELECT 'migration', 'travellers', NULL, 'joined_by_aliases', persons FROM migration.alias_counts
{% endif %}
{% if built('migration.joined_documents') %}

UNION ALL

SELECT 'migration', 'travellers', NULL, 'joined_documents', count(*) FROM migration.joined_documents
{% endif %}
