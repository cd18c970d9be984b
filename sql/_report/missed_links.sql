-- The links that were missed between each two registers.
SELECT
    *,
    if(register_1 = register_2, 'within ' || register_1, register_1 || ' and ' || register_2)
        AS registers
FROM marts.missed_links
ORDER BY register_1, register_2
