-- The years whose components count: those of the accounts, and that of a base which is moved.
-- Grain: year
-- Storage: scratch
SELECT year FROM accounts.years
UNION
SELECT year FROM accounts.base_day WHERE is_moved
