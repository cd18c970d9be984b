-- A ratio to a number of persons. It is NULL where there are none, or only a sum's rounding error.
CREATE MACRO _ratio(amount, persons) AS CASE WHEN persons > 1e-6 THEN amount / persons END;
