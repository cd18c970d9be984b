-- Which records probabilistic linkage compares, unless linkage.blocking is set in popest.toml. Two
-- records are compared if any one rule puts them in the same block. The rules are popest's own,
-- chosen so that a pair with an error in one column still meets under another rule.
-- A term is a compared column, whole or with one of these after a colon: "first N" or "last N"
-- letters, or digits of a date written YYYYMMDD; of a date, also its "year", its "birthday" (month
-- and day), or its "digits" (the date, even with day and month or the year's last two digits
-- swapped). "(both names)" is the given and the family name in either order. A rule with "(each
-- other column)" is repeated for each compared column but those two, birth_date and the categories;
-- "(the next column)" is the one after it among those. Without birth_date, the first compared date
-- stands for it. A rule that must agree on a column that the registers lack is skipped, and so is a
-- split by one.
-- Grain: agree_on, split_by
-- Needs: matching
SELECT
    agree_on,  -- The records of a block have all these terms, and agree on them
    split_by  -- While a block is large, it is split by each of these in turn
FROM (
    VALUES
        (['birth_date: digits'], ['given_name: first 1', 'given_name: first 3', 'family_name']),
        (['birth_date: digits'], ['family_name: first 1', 'family_name: first 3', 'given_name']),
        (['birth_date: digits'], ['family_name: last 4', 'given_name: last 3']),
        (['birth_date: digits'], ['(both names): first 1', '(both names): first 3']),

        (['given_name'],
            ['birth_date: year', 'family_name: last 4', 'family_name: first 1',
                'birth_date: first 6']),
        (['given_name'],
            ['family_name: first 1', 'birth_date: year', 'family_name: first 3',
                'birth_date: last 2']),
        (['given_name'], ['family_name: first 1', 'birth_date: birthday', 'family_name: first 3']),

        (['family_name'],
            ['birth_date: year', 'given_name: last 3', 'given_name: first 1',
                'birth_date: last 2']),
        (['family_name'], ['birth_date: birthday', 'given_name: last 3']),
        (['family_name: first 4'],
            ['given_name: first 1', 'birth_date: year', 'given_name', 'birth_date: first 6']),
        (['family_name: first 4'], ['given_name: first 1', 'birth_date: birthday', 'given_name']),

        (['(both names)'], ['birth_date: year', 'birth_date']),

        (['(each other column)'], ['given_name: first 2', '(both names)']),
        (['(each other column)'], ['family_name: first 2', '(both names)']),
        (['(each other column)'], ['birth_date: birthday', 'birth_date', '(both names)']),
        (['(each other column)', '(the next column)'], ['birth_date: year', '(both names)'])
) AS rules (agree_on, split_by)
