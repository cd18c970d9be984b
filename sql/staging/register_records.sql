-- The records of every register, less duplicates, and less the ids that too many persons hold.
-- Grain: _record
-- Needs: registers
-- Storage: view
SELECT
    register_rows.* EXCLUDE (_holder) REPLACE (
        CASE WHEN first_key.value IS NULL THEN _key_1 END AS _key_1,
        CASE WHEN own_id.value IS NULL THEN _own_id END AS _own_id
    ),
    coalesce(copies.copies, 1) AS _copies,
    first_key.value IS NOT NULL OR own_id.value IS NOT NULL AS _is_overused
FROM staging.register_rows
LEFT JOIN linkage.copies USING (_record)
LEFT JOIN (FROM linkage.overused WHERE NOT is_own_id) AS first_key ON _key_1 = first_key.value
LEFT JOIN (FROM linkage.overused WHERE is_own_id) AS own_id ON _own_id = own_id.value
WHERE copies.kept_row IS NULL OR copies.kept_row = _row
