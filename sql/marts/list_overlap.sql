-- The persons in each pattern of lists, for each log-linear study. Any records that the study takes
-- out as erroneous are not counted.
-- Grain: study, year, registers, register_count
-- Needs: loglinear_studies
SELECT
    study,  -- The study's name in popest.toml
    year,  -- NULL where the input has no years
    array_to_string(lists, '+') AS registers,  -- The lists that hold these persons, joined by +
    len(lists)::INTEGER AS register_count,  -- How many lists that is
    round(sum(observed ORDER BY observed), 4) AS persons  -- Persons on these lists and on no other
FROM (SELECT study, unnest(cells, max_depth := 2) FROM estimation.fits)
WHERE len(lists) > 0
GROUP BY ALL
ORDER BY study, year, register_count, registers
