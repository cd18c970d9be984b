-- The probability that two persons are one. It is 0 if their identifiers conflict or they share a
-- register that has no duplicates, and a reviewer's decision overrides the odds. Rivals, who are
-- different persons of one register that all fit one record, share its probability.
-- Grain: person_1, person_2
-- Storage: scratch
WITH decided AS (
    -- Of two decisions that contradict each other, the one that keeps persons apart holds
    SELECT person_1, person_2, min(decision) AS decision, min([one, other]) AS records
    FROM linkage.decisions
    WHERE is_known AND decision IN ('same', 'different') AND person_1 <> person_2
    GROUP BY ALL
),

allowed AS (
    SELECT
        pair_odds.* EXCLUDE (person_1, person_2, register_1, register_2) REPLACE (
            coalesce(one, records[1]) AS one,
            coalesce(other, records[2]) AS other,
            CASE
                WHEN decision = 'different' OR _conflict(a.identifiers, b.identifiers) THEN 0
                WHEN decision = 'same' THEN _odds(200)
                WHEN a.registers & b.registers > 0 THEN 0
                ELSE pair_odds.odds
            END AS odds
        ),
        person_1,
        person_2,
        decision
    FROM linkage.pair_odds
    FULL JOIN decided USING (person_1, person_2)
    INNER JOIN linkage.keyed_persons AS a ON person_1 = a.person
    INNER JOIN linkage.keyed_persons AS b ON person_2 = b.person
),

-- A person has one partner at most in a register without duplicates. First each pair's odds are
-- discounted by the partner's odds with this person's rivals. Then the person's discounted odds are
-- scaled to add up to less than 1. These are two steps of belief propagation.
both_ways AS (
    SELECT
        unnest([person_1, person_2]) AS person,
        unnest([person_2, person_1]) AS partner,
        unnest([unique_in_1, unique_in_2]) AS own_register,
        unnest([unique_in_2, unique_in_1]) AS partners_register,
        odds
    FROM allowed
    WHERE odds > 1e-4 AND coalesce(unique_in_1, unique_in_2) IS NOT NULL
),

discounted AS (
    SELECT * REPLACE (
        odds / (1 + coalesce(sum(if(own_register IS NULL, 0, odds)) OVER rivals, 0)) AS odds
    )
    FROM both_ways
    WINDOW rivals AS (
        PARTITION BY partner, own_register ORDER BY person
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW
    )
),

among_rivals AS (
    SELECT person_1, person_2, max(probability) AS probability
    FROM (
        SELECT
            least(person, partner) AS person_1,
            greatest(person, partner) AS person_2,
            odds / (1 + sum(odds) OVER (PARTITION BY person, partners_register)) AS probability
        FROM discounted
        WHERE partners_register IS NOT NULL
    )
    GROUP BY ALL
)

SELECT
    allowed.* EXCLUDE (unique_in_1, unique_in_2),
    CASE
        WHEN decision = 'same' AND odds > 0 THEN 1
        -- Rounded down, so that two equal rivals both fall short of one half
        ELSE trunc(coalesce(among_rivals.probability, odds / (1 + odds)) * 1e6 - 1e-3) / 1e6 + 0
    END AS probability
FROM allowed
LEFT JOIN among_rivals USING (person_1, person_2)
