-- The links that were missed between each two registers, measured with no labels. Pairs of unlinked
-- persons who look alike are counted. So are such pairs in which one person has a partner already,
-- which shows how many are due to chance and relatives. The excess are missed links, whatever rule
-- kept them apart. Where it is too uncertain, the model's own expectation takes its place.
-- Grain: register_1, register_2
-- Needs: matching
-- Storage: scratch
WITH scales AS (
    -- The pairs of two unlinked persons, for each pair of a linked person and an unlinked one
    SELECT *, CASE WHEN register_1 <> register_2
        THEN unlinked_1 * unlinked_2 / nullif(linked * (unlinked_1 + unlinked_2), 0)
    END AS scale
    FROM linkage.overlaps
),

pairs AS NOT MATERIALIZED (
    SELECT *, if(partners = 0, 1, -scale) AS excess
    FROM linkage.pairs_apart
    INNER JOIN scales USING (register_1, register_2)
    WHERE partners < 2
),

-- A person with a common name is in many pairs, so the variance is summed by persons.
spreads AS (
    SELECT register_1, register_2, is_weak, sum((excess ** 2)::DECIMAL(38, 4))::DOUBLE AS squares
    FROM (
        SELECT register_1, register_2, is_weak, count_if(partners = 0)
            - any_value(scale) * count_if(partners = 1) AS excess
        FROM (SELECT *, unnest([person_1, person_2]) AS person FROM pairs)
        GROUP BY register_1, register_2, is_weak, person
    )
    GROUP BY ALL
),

counts AS (
    SELECT
        register_1,
        register_2,
        is_weak,
        count_if(partners = 0) AS open_pairs,
        count_if(partners = 1) AS known_pairs,
        count_if(partners = 0 AND could_be_relatives)
            - coalesce(any_value(scale), 0) * count_if(partners = 1 AND could_be_relatives)
            AS like_relatives,
        count_if(partners = 1 AND chance >= {{ linkage.threshold }}) AS known_but_likely,
        -- A likely pair is apart because of a rival or an id, so it is no more than a toss-up.
        -- The model's very small probabilities are too unreliable to add up.
        _exact_sum(if(partners = 0 AND chance > 0.1, least(chance, 0.5), 0)) AS by_model
    FROM pairs
    GROUP BY ALL
),

strengths AS (
    SELECT
        scales.*,
        is_weak,
        coalesce(weak_links, 0) AS weak,
        -- The more true pairs are weak, the more are too unlike to be seen at all. On outside sets,
        -- a weak pair with an error stood for about 0.45 of those, or 1.05 if it also lacked a
        -- value. One that is weak only for its missing values is no sign of worse ones.
        coalesce((0.45 * (weak_with_errors + 1) + 0.6 * weak_with_gaps) / (weak_links + 1), 0.45)
            AS unseen_per_weak,
        coalesce(expected_false, 0) AS false_by_model,
        coalesce(known_but_likely, 0) * scale AS false_by_count,
        coalesce(by_model, 0) AS expected,
        coalesce(open_pairs - known_pairs * scale, 0) AS excess,
        -- Each missed link adds 2 to the squares, and is no error of the count. Linked persons are
        -- not quite like the unlinked, so the count of chance pairs may also be a quarter out.
        greatest(
            coalesce(squares, 0) - 2 * greatest(excess, 0),
            (coalesce(known_pairs, 0) + 1) * scale * (1 + scale)
        ) + (coalesce(known_pairs, 0) * scale / 4) ** 2 AS noise,
        (expected + weak + least(linked / 50, open_pairs)) ** 2 + 4 AS doubt,  -- Of `expected`
        coalesce(doubt / (doubt + noise), 0) AS trust,
        greatest(trust * excess + (1 - trust) * expected, 0) AS seen,
        least(greatest(like_relatives, 0), seen) AS in_doubt,
        (1 - trust) * doubt AS variance
    FROM scales
    CROSS JOIN unnest([true, false]) AS strengths (is_weak)
    LEFT JOIN counts USING (register_1, register_2, is_weak)
    LEFT JOIN spreads USING (register_1, register_2, is_weak)
    LEFT JOIN linkage.link_strengths USING (register_1, register_2)
),

totals AS (
    SELECT
        register_1,
        register_2,
        any_value(linked) AS linked,
        sum(seen) AS seen,
        1.96 * sqrt(sum(variance)) AS margin,
        (any_value(weak) + sum(seen) FILTER (WHERE is_weak)) * any_value(unseen_per_weak) AS unseen,
        -- Relatives who are each in one register only look just like missed links
        sum(in_doubt) AS may_be_relatives,
        -- The count would take a register's own duplicates for false links, so the model caps it
        least(any_value(false_by_model), sum(false_by_count)) AS false_links,
        greatest(any_value(false_by_model), sum(false_by_count)) AS most_false
    FROM strengths
    GROUP BY ALL
)

SELECT
    register_1,
    register_2,
    seen + unseen AS missed,
    sqrt(margin ** 2 + (0.75 * unseen) ** 2 + may_be_relatives ** 2) AS margin_below,
    -- Blocking also loses a few strong pairs, which nothing here shows
    sqrt(margin ** 2 + unseen ** 2 + 8 * unseen + 9 + (0.003 * linked) ** 2) AS margin_above,
    greatest(seen - margin - may_be_relatives, 0) AS fewest_missed,
    false_links,
    sqrt(4 * false_links + 4 + least(most_false - false_links, false_links) ** 2) AS false_margin
FROM totals
