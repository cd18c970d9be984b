-- Persons after the first key, which also joins records within a register, as does a register's
-- own person_id. A person's number is the lowest of their records'.
-- Grain: _record
-- Storage: scratch
WITH shared_keys AS (
    SELECT _key_1, min(_record) AS _first_holder
    FROM staging.register_records
    WHERE _key_1 IS NOT NULL
    GROUP BY _key_1
    HAVING count(*) > 1
),

own_persons AS (
    SELECT _own_id, coalesce(_first_holder, _record) AS holder
    FROM staging.register_records
    LEFT JOIN shared_keys USING (_key_1)
    WHERE _own_id IS NOT NULL
),

shared_ids AS (
    SELECT _own_id, min(holder) AS _lowest FROM own_persons GROUP BY _own_id HAVING count(*) > 1
),

links AS (
    SELECT holder AS one, _lowest AS other
    FROM own_persons
    INNER JOIN shared_ids USING (_own_id)
    WHERE holder <> _lowest
)

SELECT
    register_records.*,
    coalesce(linked.root, _first_holder, _record) AS _person,
    CASE WHEN _first_holder IS NOT NULL THEN 1::TINYINT END AS _matching_key,
    _lowest IS NOT NULL AS _shares_own_id,
    NULL::BOOLEAN AS _is_ambiguous
FROM staging.register_records
LEFT JOIN shared_keys USING (_key_1)
LEFT JOIN shared_ids USING (_own_id)
LEFT JOIN _components('links') AS linked ON coalesce(_first_holder, _record) = linked.node
