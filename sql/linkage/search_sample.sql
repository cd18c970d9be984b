-- For each two registers, a random sample of the unlinked records of the one that has fewer, as
-- `popest review --search` exports it. Those that someone has looked for are left out. It holds
-- names.
-- Grain: register, search_in, draw
-- Needs: matching
WITH sides AS (
    SELECT
        if(unlinked_1 <= unlinked_2, register_1, register_2) AS register,
        if(unlinked_1 <= unlinked_2, register_2, register_1) AS other
    FROM linkage.overlaps
    WHERE register_1 <> register_2
),

unlinked AS (
    SELECT other, min(profile) AS profile
    FROM linkage.final_profiles
    INNER JOIN sides USING (register)
    WHERE registers & other = 0
    GROUP BY other, register, person
),

drawn AS (
    SELECT unlinked.other, _record, row_number() OVER (
        PARTITION BY _register, unlinked.other
        ORDER BY md5(concat_ws(' ', {{ linkage.seed }}, _register, _record_id)), _record
    ) AS _draw
    FROM unlinked
    INNER JOIN linkage.keyed_records ON unlinked.profile = _record
    ANTI JOIN linkage.searches
        ON (_register_bit, _record_id, unlinked.other)
        = (searches.own_register, searches.record_id, searches.other_register)
    QUALIFY _draw <= 2000
)

SELECT
    _register AS register,  -- The record's source
    _record_id AS record_id,  -- Its id, as in linkage.records
    _register_name({{ registers | list }}, drawn.other) AS search_in,  -- The register to search
    NULL::VARCHAR AS found,  -- Empty, for the reviewer's yes or no
    _draw AS draw,  -- Its place in the sample; the first so many are a random sample too
    {% for column in matching.shown %}
    {% if column == 'birth_date' %}coalesce(_inexact_birth_date, birth_date::VARCHAR)
    {% else %}records.{{ column | name }}{% endif %} AS {{ ('its_' ~ column) | name }},
    {% endfor %}
FROM drawn
INNER JOIN linkage.keyed_records AS records USING (_record)
ORDER BY 1, 3, 5
