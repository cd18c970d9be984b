-- Each record with the person that it belongs to once every key has been tried.
-- Grain: _record
-- Needs: registers
-- Storage: view
SELECT
    register_records.*,
    pass.person AS _person,
    pass.matched_by AS _matched_by,
    pass.kept_apart AS _kept_apart
FROM staging.register_records
INNER JOIN linkage.pass_{{ keys | length }} AS pass USING (_record)
