-- Pairs of ids of which the other fills most of the gaps of the one, who has at least as many. It
-- fills a gap if its crossings in that time amount to one in the missing direction.
-- Grain: one_key, other_key
-- Storage: scratch
WITH gaps AS (
    SELECT
        person_key AS one_key,
        gaps AS one_gaps,
        sex,
        other_birth_date AS birth_date,
        is_control,
        weight,
        gap_from AS opens,
        moment AS closes,
        sign AS gap_sign
    FROM migration.document_crossings
    INNER JOIN migration.compared_groups USING (sex, birth_date)
    WHERE gap_from IS NOT NULL
),

filled AS (
    SELECT
        one_key,
        other.person_key AS other_key,
        is_control,
        weight,
        one_gaps,
        -- Most trips are short, so a person's own missing crossing lies near an end of the gap
        min(least(moment - opens, closes - moment) / (closes - opens)) < 0.1 AS is_near_end
    FROM gaps
    INNER JOIN migration.document_crossings AS other USING (sex, birth_date)
    WHERE moment BETWEEN opens AND closes AND one_key <> other.person_key AND one_gaps >= other.gaps
    GROUP BY one_key, other.person_key, is_control, weight, one_gaps, closes, gap_sign
    HAVING sum(sign) = -gap_sign
)

SELECT one_key, other_key, is_control, weight, bool_or(is_near_end) AS is_near_end
FROM filled
GROUP BY one_key, other_key, is_control, weight, one_gaps
HAVING 2 * count(*) > one_gaps
