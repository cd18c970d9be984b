CREATE MACRO _checked_overlap(n1 DOUBLE, n2 DOUBLE, both_lists DOUBLE) AS CASE
    WHEN least(n1, n2, both_lists) < 0 THEN error('A count is negative. Correct it.')
    WHEN both_lists > least(n1, n2) THEN error(
        'both_lists is more than a list holds. n1 and n2 count all on each list, overlap included.'
    )
    ELSE both_lists
END;

-- The Lincoln-Petersen estimate of a population's size from two lists. NULL with no overlap.
CREATE MACRO lincoln_petersen(n1 DOUBLE, n2 DOUBLE, both_lists DOUBLE) AS
    n1::DOUBLE * n2 / nullif(_checked_overlap(n1, n2, both_lists), 0);

-- Chapman's form of it, which is less biased where the overlap is small.
CREATE MACRO chapman(n1 DOUBLE, n2 DOUBLE, both_lists DOUBLE) AS
    (n1::DOUBLE + 1) * (n2::DOUBLE + 1) / (_checked_overlap(n1, n2, both_lists) + 1) - 1;
