-- The links that probabilistic linkage missed between each two registers, or within one that has
-- duplicates, as measured from outside its model.
-- Grain: register_1, register_2
-- Needs: matching
SELECT
    _register_name({{ registers | list }}, register_1) AS register_1,  -- One register's name
    _register_name({{ registers | list }}, register_2) AS register_2,  -- Another, or the same
    linked,  -- Persons in both, by keys or by links; within one register, duplicates found
    missed,  -- Estimated links that were missed
    missed_lower,  -- Lower limit of those, meant to hold about 95% of the time with the upper
    missed_upper,  -- Upper limit of those
    false_links,  -- Estimated links that join two persons who are not one
    measured_by  -- search, ids or evidence
FROM linkage.link_errors
ORDER BY ALL
