-- The missed and the false links of each two registers. A clerical search is the best measure of
-- the missed, and shared ids the next; but neither may give fewer than the evidence has plainly
-- shown.
-- Grain: register_1, register_2
-- Storage: cache
WITH measures AS (
    SELECT 'search' AS measured_by, 1 AS rank, * FROM linkage.missed_by_search
    UNION ALL BY NAME
    SELECT 'ids' AS measured_by, 2 AS rank, * FROM linkage.missed_by_ids
    UNION ALL BY NAME
    SELECT 'evidence' AS measured_by, 3 AS rank, register_1, register_2, COLUMNS('^(missed|margin)')
    FROM linkage.missed_by_evidence
),

chosen AS (
    SELECT
        overlaps_.*,
        measured_by,
        least(greatest(measures.missed, fewest_missed), unlinked_1, unlinked_2) AS missed_links,
        least(measures.margin_below, missed_links) AS below,
        least(measures.margin_above, least(unlinked_1, unlinked_2) - missed_links) AS above,
        false_links,
        false_margin
    FROM measures
    INNER JOIN linkage.overlaps AS overlaps_ USING (register_1, register_2)
    INNER JOIN linkage.missed_by_evidence USING (register_1, register_2)
    QUALIFY rank = min(rank) OVER (PARTITION BY register_1, register_2)
),

gains AS (
    SELECT *, [
        missed_links - false_links,
        missed_links - false_links - sqrt(below ** 2 + false_margin ** 2),
        least(
            missed_links - false_links + sqrt(above ** 2 + least(false_margin, false_links) ** 2),
            unlinked_1,
            unlinked_2
        )
    ] AS net_links
    FROM chosen
)

SELECT
    register_1,
    register_2,
    linked,
    measured_by,
    round(missed_links, 6) AS missed,
    round(missed_links - below, 6) AS missed_lower,
    round(missed_links + above, 6) AS missed_upper,
    round(false_links, 6) AS false_links,
    -- What the persons in both registers must be multiplied by; or for one register, all its
    -- persons. The three are the best guess, and those for the fewest and the most true links.
    [
        round(greatest(
            if(register_1 = register_2, 1 - net / unlinked_1, 1 + net / greatest(linked, 1)), 0.01
        ), 9)
        FOR net IN net_links
    ] AS factors
FROM gains
