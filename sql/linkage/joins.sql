-- The persons that a later key joins, or keeps apart. It joins persons only where no register has
-- two persons with the value, they share no register, and their first keys do not conflict.
-- Grain: person
-- For each: parts in later_keys
-- Storage: scratch
WITH records AS NOT MATERIALIZED (
    SELECT _person AS person, _list AS _register, _key_1, _key_{{ key }} AS value
    FROM linkage.pass_{{ key - 1 }}
),

holders AS (
    SELECT DISTINCT value, _register, person
    FROM records
    SEMI JOIN (
        SELECT value FROM records GROUP BY value HAVING min(person) < max(person)
    ) USING (value)
),

shared_values AS (
    SELECT value, count(*) > count(DISTINCT _register) AS is_ambiguous
    FROM holders
    GROUP BY value
    HAVING count(DISTINCT person) > 1 AND count(DISTINCT _register) > 1
),

candidates AS (
    SELECT DISTINCT value, person, is_ambiguous FROM holders INNER JOIN shared_values USING (value)
),

-- Equal first keys are one person already, so any two persons who both have one conflict.
persons AS (
    SELECT person, list(DISTINCT _register) AS registers, count(_key_1) > 0 AS has_first_key
    FROM records
    SEMI JOIN candidates USING (person)
    GROUP BY person
),

unambiguous AS (FROM candidates INNER JOIN persons USING (person) WHERE NOT is_ambiguous),

links AS (
    SELECT one.person AS one, other.person AS other
    FROM unambiguous AS one
    INNER JOIN unambiguous AS other ON one.value = other.value AND one.person < other.person
    WHERE NOT list_has_any(one.registers, other.registers)
        AND NOT (one.has_first_key AND other.has_first_key)
),

-- Links that are each allowed can still chain two persons who must stay apart. Nothing says
-- which link is the wrong one, so none of that chain is made.
chains AS (
    SELECT
        person,
        root,
        count(*) FILTER (WHERE has_first_key) OVER chain <= 1
            AND list_unique(flatten(list(registers) OVER chain)) = sum(len(registers)) OVER chain
            AS is_consistent
    FROM _components('links')
    INNER JOIN persons ON node = person
    WINDOW chain AS (PARTITION BY root)
)

SELECT
    person,
    any_value(root) FILTER (WHERE is_consistent) AS joined_to,
    coalesce(bool_or(is_ambiguous OR NOT is_consistent), false) AS is_ambiguous
FROM candidates
LEFT JOIN chains USING (person)
GROUP BY person
