-- The links that were missed between each two registers, measured by a clerical search for the
-- partners of a random sample of one register's unlinked records. It takes 30 searches.
-- Grain: register_1, register_2
-- Storage: scratch
WITH samples AS (
    SELECT
        least(own_register, other_register) AS register_1,
        greatest(own_register, other_register) AS register_2,
        own_register,
        count(*) AS searched,
        count_if(is_linked) AS decided,  -- Linked by a decision, after they were drawn
        count_if(found OR is_linked) / searched AS share
    FROM linkage.searches
    WHERE problem IS NULL AND is_in_sample
    GROUP BY ALL
    HAVING searched >= 30
)

SELECT register_1, register_2, missed, margin_below, margin_above
FROM (
    SELECT
        *,
        if(own_register = register_1, unlinked_1, unlinked_2) + decided AS unlinked,
        -- A search of all the unlinked has no sampling error
        1.96 * sqrt(greatest(1 - searched / greatest(unlinked, 1), 0)) AS z,
        unlinked * share - decided AS missed,
        unlinked * (share - _wilson(share, searched, -z)) AS margin_below,
        unlinked * (_wilson(share, searched, z) - share) AS margin_above
    FROM samples
    INNER JOIN linkage.overlaps USING (register_1, register_2)
)
QUALIFY row_number() OVER (
    PARTITION BY register_1, register_2 ORDER BY margin_above + margin_below, own_register
) = 1
