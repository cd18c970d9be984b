-- What linkage.relative_shares assumes of each kind of relative before it has seen the data. About
-- 2 persons in 100 are a twin. The other numbers are popest's guesses, for want of a count.
-- Grain: could_be
-- Needs: matching
SELECT
    could_be,  -- The kind of relative, as in linkage.links, which leaves out any "of ..."
    pairs_per_record::DOUBLE AS pairs_per_record,  -- The fewest pairs of such relatives per record
    first_share::DOUBLE AS first_share,  -- Of a few pairs like them, the share that is one person
    may_link  -- Whether counting such pairs can bring that share over one half; ids always can
FROM (
    VALUES
        ('twins', 0.01, 0.35, true),
        ('twins of both sexes', 0.005, 0.05, false),
        ('twins with like names', 0.002, 0.4, true),
        ('namesakes', 0.002, 0.3, true),
        ('namesakes of like dates', 0.0002, 0.45, true),
        ('housemates', 0, 0.02, false),
        ('strangers', 0, 0.35, true)
) AS rates (could_be, pairs_per_record, first_share, may_link)
