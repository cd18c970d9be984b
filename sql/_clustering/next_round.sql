-- Two clusters join if each is the other's best allowed partner. A cluster thus takes part in one
-- join a round, and every rule is checked against all its persons. Rounds go on until none joins.
CREATE OR REPLACE TEMPORARY TABLE _chosen AS
WITH allowed AS (
    SELECT _links.one, _links.other, best
    FROM _links
    INNER JOIN _clusters AS a ON _links.one = a.cluster
    INNER JOIN _clusters AS b ON _links.other = b.cluster
    WHERE best.probability >= 0.01
        AND NOT is_decided_different
        AND NOT _conflict(a.identifiers, b.identifiers)
        AND (
            best.is_decided
            OR a.registers & b.registers = 0 AND (
                a.persons * b.persons = 1
                -- One link is not enough: most pairs across the two must be able to be one person
                OR 2 * (compatible_pairs + if(names_agree, twin_pairs, 0)) > a.persons * b.persons
                -- A record with no given name fits both of two twins, and must not join them
                AND (names_agree OR NOT are_twins)
            )
        )
),

both_ways AS (SELECT unnest([one, other]) AS cluster, * FROM allowed)

SELECT favourite.one, favourite.other, favourite.best
FROM (
    SELECT max({'best': best, 'one': one, 'other': other}) AS favourite
    FROM both_ways
    GROUP BY cluster
)
GROUP BY favourite
HAVING count(*) = 2;

INSERT INTO _merges SELECT best.one, best.other, best.probability FROM _chosen;

-- A joined cluster takes the number of `one`, and the possible links of both.
CREATE OR REPLACE TEMPORARY TABLE _links AS
WITH moved AS (
    SELECT _links.* REPLACE (
        coalesce(a.one, _links.one) AS one, coalesce(b.one, _links.other) AS other
    )
    FROM _links
    LEFT JOIN _chosen AS a ON _links.one = a.other
    LEFT JOIN _chosen AS b ON _links.other = b.other
)

SELECT
    least(one, other) AS one,
    greatest(one, other) AS other,
    max(best) AS best,
    sum(compatible_pairs)::BIGINT AS compatible_pairs,
    sum(twin_pairs)::BIGINT AS twin_pairs,
    bool_or(is_decided_different) AS is_decided_different,
    bool_or(names_agree) AS names_agree,
    bool_or(are_twins) AS are_twins
FROM moved
WHERE moved.one <> moved.other
GROUP BY 1, 2;

CREATE OR REPLACE TEMPORARY TABLE _clusters AS
SELECT
    kept.cluster,
    kept.persons + coalesce(joined.persons, 0) AS persons,
    kept.registers | coalesce(joined.registers, 0) AS registers,
    list_distinct(list_concat(kept.identifiers, joined.identifiers)) AS identifiers
FROM _clusters AS kept
LEFT JOIN _chosen ON kept.cluster = _chosen.one
LEFT JOIN _clusters AS joined ON _chosen.other = joined.cluster
WHERE kept.cluster IN (SELECT one FROM _links UNION ALL SELECT other FROM _links);

SELECT count(*) FROM _chosen;
