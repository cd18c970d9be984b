-- An estimate that rests on a handful of persons is withheld.
SELECT topic, subject, year, measure, value, lower, upper, is_provisional, robust_lower, robust_upper
FROM _figures
WHERE vintage IS NULL
ORDER BY topic, subject, year, measure
