-- What probabilistic linkage learnt: the evidence that each degree of agreement gives, before term
-- frequencies adjust it. The row with no column is the prior, for two records taken at random.
-- Grain: column_name, level
-- Source: Fellegi and Sunter (1969), the weight log(m / u)
SELECT
    if(field IS NULL AND gamma >= 0, '(unequal names and dates)', column_name)
        AS column_name,  -- The compared column, or what their number adds to the columns' weights
    coalesce(level, gamma::VARCHAR, 'prior') AS level,  -- The degree of agreement
    m AS m_probability,  -- Its chance for two records of one person
    u AS u_probability,  -- Its chance for two records of different persons
    log2(m / u) AS match_weight  -- In bits: each one doubles the odds of a link
FROM linkage.trained_levels
ORDER BY gamma IS NOT NULL, field, gamma DESC
