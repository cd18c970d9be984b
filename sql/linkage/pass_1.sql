-- Persons after the first key, which also joins records within a register, as does a register's
-- own person_id. A person's number is the lowest of their records'.
-- Storage: view
SELECT
    register_records.* EXCLUDE (_holder, _lists),
    coalesce(own_ids.root, _holder) AS _person,
    coalesce(own_ids.lists, _lists) AS _lists,
    coalesce(own_ids.has_first_key, _key_1 IS NOT NULL) AS _has_first_key,
    own_ids.root IS NOT NULL AS _shares_own_id,
    NULL::BOOLEAN AS _is_ambiguous
FROM staging.register_records
LEFT JOIN linkage.own_ids ON _holder = own_ids.holder
