-- Each different spelling in the compared columns, less the placeholders.
-- Grain: kind, spelling
-- Needs: matching
-- Storage: scratch
SELECT kind, spelling
FROM (
    SELECT DISTINCT
        unnest({{ matching.comparisons | map(attribute='kind') | list }}) AS kind,
        unnest([*COLUMNS('^c\d+$')]) AS spelling
    FROM linkage.compared_records
)
WHERE upper(spelling) NOT IN (SELECT value FROM linkage.all_placeholders)
    AND (kind <> 'name' OR _bare(spelling) NOT IN (SELECT value FROM linkage.all_placeholders))
