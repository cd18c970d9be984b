-- Each record that someone looked for in another register, from a source of kind link_searches.
-- `problem` says why one cannot be used.
-- Grain: none (each row is a search, and two sources of them may number their rows alike)
-- Needs: matching
-- Storage: scratch
WITH searches AS (
    {% if built('raw.link_searches') %}
    SELECT register, record_id, search_in, bool_or(found) AS found, min(_row) AS "row"
    FROM raw.link_searches
    WHERE found IS NOT NULL
    GROUP BY ALL
    {% else %}
    FROM (VALUES ('', '', '', true, 0)) AS nothing (register, record_id, search_in, found, "row")
    WHERE false
    {% endif %}
),

named AS (
    SELECT _register AS register, _record_id AS record_id, min(_person) AS keyed_person
    FROM linkage.keyed_records
    WHERE _record_id IN (SELECT record_id FROM searches)
    GROUP BY ALL
    HAVING count(DISTINCT _person) = 1
),

persons AS (
    SELECT named.*, coalesce(root, keyed_person) AS person, matched_by
    FROM named
    LEFT JOIN linkage.clusters ON keyed_person = clusters.person
)

SELECT
    "row",
    record_id,
    found,
    (2 ** (list_position({{ registers | list }}, register) - 1))::BIGINT AS own_register,
    (2 ** (list_position({{ registers | list }}, search_in) - 1))::BIGINT AS other_register,
    CASE
        WHEN person IS NULL THEN 'the record is unknown, or its id stands for two persons'
        WHEN other_register IS NULL OR other_register = own_register OR registers IS NULL
            THEN 'search_in is not another register that it is compared with'
    END AS problem,
    -- One that the model has linked since is no longer of the unlinked, of whom this is a sample
    registers & other_register > 0 AS is_linked,
    NOT is_linked OR matched_by = 'decision' AS is_in_sample
FROM searches
LEFT JOIN persons USING (register, record_id)
LEFT JOIN (
    SELECT DISTINCT person, registers
    FROM linkage.final_profiles
    WHERE person IN (SELECT person FROM persons)
) USING (person)
