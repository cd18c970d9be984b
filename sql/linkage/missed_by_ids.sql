-- The links that were missed between each two registers, measured by the persons who have one
-- identifier in both. The model never sees that identifier, so the share of them whom it would not
-- have linked is the share that it misses of the others. It takes 100 such persons.
-- Grain: register_1, register_2
-- Needs: matching
-- Storage: scratch
WITH identified AS (
    SELECT profile, register, _identifier AS identifier
    FROM linkage.profiles
    INNER JOIN linkage.identifiers ON profile = _record
    WHERE _identifier IS NOT NULL
),

shared AS (
    SELECT a.register AS register_1, b.register AS register_2, count(DISTINCT identifier) AS persons
    FROM identified AS a
    INNER JOIN identified AS b USING (identifier)
    WHERE a.register < b.register
    GROUP BY ALL
),

found AS (
    SELECT register_1, register_2, count(DISTINCT a.identifier) AS found
    FROM linkage.weighed_pairs
    INNER JOIN identified AS a ON one = a.profile
    INNER JOIN identified AS b ON other = b.profile AND a.identifier = b.identifier
    WHERE odds_without_id / (1 + odds_without_id) >= {{ linkage.threshold }}
    GROUP BY ALL
),

shares AS (
    SELECT
        register_1,
        register_2,
        greatest(linked - persons, 0) AS others,
        (persons - found) / persons AS share,
        _wilson(share, persons, -1.96) AS lowest,
        _wilson(share, persons, 1.96) AS highest
    FROM shared
    INNER JOIN found USING (register_1, register_2)
    INNER JOIN linkage.overlaps USING (register_1, register_2)
    WHERE persons >= 100
)

SELECT
    register_1,
    register_2,
    others * share / (1 - share) AS missed,
    -- The others' own misses are a matter of chance too
    sqrt((missed - others * lowest / (1 - lowest)) ** 2 + 4 * missed) AS margin_below,
    sqrt((others * highest / (1 - highest) - missed) ** 2 + 4 * missed) AS margin_above
FROM shares
