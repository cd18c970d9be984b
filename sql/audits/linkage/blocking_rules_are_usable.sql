-- No blocking rule applies to these registers, or a term in one is not a compared column or a part
-- of one, so links would be missed.
-- Action: Correct parameters.blocking_rules, or name the column in linkage.compare.
-- Severity: error
SELECT term
FROM linkage.blocking_steps
WHERE field IS NULL
    AND column_name NOT IN (
        'given_name', 'family_name', 'birth_date', '(both names)', '(each other column)',
        '(the next column)'
    )

UNION

SELECT '(no rule applies)' FROM linkage.blocking_steps HAVING count(step) = 0
