-- Persons after the first key, which also joins records within a register, as does a register's
-- own person_id. A person's number is that of their first record.
-- Grain: _record
-- Storage: scratch
WITH own_persons AS (
    SELECT
        _record,
        _key_1,
        CASE
            WHEN _own_id IS NULL THEN _record
            ELSE min(_record) OVER (PARTITION BY _register, _own_id)
        END AS own_person
    FROM staging.register_records
),

shared_keys AS (
    SELECT _key_1, min(own_person) AS first_holder
    FROM own_persons
    WHERE _key_1 IS NOT NULL
    GROUP BY _key_1
    HAVING count(*) > 1
),

links AS (
    SELECT own_person AS one, first_holder AS other
    FROM own_persons
    INNER JOIN shared_keys USING (_key_1)
    WHERE own_person <> first_holder
)

SELECT
    _record,
    coalesce(linked.root, own_person) AS person,
    CASE WHEN first_holder IS NOT NULL THEN {{ keys[0] | join('+') }} END AS matched_by,
    NULL::VARCHAR AS kept_apart
FROM own_persons
LEFT JOIN shared_keys USING (_key_1)
LEFT JOIN _components('links') AS linked ON own_person = linked.node
