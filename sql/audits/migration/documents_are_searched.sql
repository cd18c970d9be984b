-- join_documents could not search over 5% of the crossings. They lack a birth date or a sex, or
-- over 20,000 of them share a birth date. Second passports among them still make false migrants.
-- Action: Supply a source of kind aliases.
-- Severity: warning
-- Needs: join_documents
SELECT round(1 - searched_share, 2) AS share_not_searched
FROM migration.second_documents
WHERE searched_share < 0.95
