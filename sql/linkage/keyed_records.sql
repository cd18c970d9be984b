-- Each record with its person once every key has been tried. Duplicates are left out.
-- Grain: _record
-- Needs: registers
-- Storage: view
SELECT
    * REPLACE (coalesce(_record_id, _row::VARCHAR) AS _record_id),
    _register_name({{ registers | list }}, _register_bit) AS _register,
    {{ keys | map('join', '+') | list }}[_matching_key] AS _matched_by,
    list_contains({{ linkage.deduplicate }}::VARCHAR[], _register) AS _has_duplicates
FROM linkage.after_key_{{ keys | length }}
-- This is _copies > 0. Naming _person makes DuckDB filter after the joins, which is faster.
WHERE if(_copies > 0, _person, NULL) IS NOT NULL
