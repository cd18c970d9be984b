-- Over a tenth of these crossings are unrecorded. The correction then leaves part of the error, and
-- its interval does not allow for that.
-- Action: Supply the missing crossings, or the aliases of persons with two passports.
-- Severity: warning
-- Needs: correct_unrecorded
SELECT year, direction, missing, round(share, 3) AS share
FROM migration.unrecorded_shares
WHERE share > 0.1 AND year IN (SELECT year + unnest([-1, 0, 1]) FROM migration.years)
