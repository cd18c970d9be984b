-- Between odds, as bits, and a probability. Neither reaches infinity.
CREATE MACRO _odds(bits) AS pow(2, least(bits, 200));
CREATE MACRO _probability(bits) AS 1 / (1 + _odds(-bits));

-- A sum that is the same in any order, which one of doubles is not.
CREATE MACRO _exact_sum(amount) AS coalesce(sum(amount::DECIMAL(18, 9)), 0)::DOUBLE;

-- What the records of a block share of a value. A date's `digits` survive a swap of day and month,
-- and of the year's last two digits.
CREATE MACRO _block_part(value, form, letters) AS CASE form
    WHEN 'start' THEN left(value, letters)
    WHEN 'end' THEN right(value, letters)
    WHEN 'year' THEN left(value, 4)
    WHEN 'birthday' THEN right(value, 4)
    WHEN 'digits' THEN least(value[3:4], reverse(value[3:4]))
        || least(value[5:8], value[7:8] || value[5:6])
    ELSE value
END;

CREATE MACRO _conflict(identifiers, others) AS
    len(identifiers) > 0 AND len(others) > 0 AND NOT list_has_any(identifiers, others);

-- One letter added, lost, changed, or swapped with the next. That spares the first letter or the
-- last, which is much quicker to check.
CREATE MACRO _one_edit(a, b) AS CASE
    WHEN abs(strlen(a) - strlen(b)) > 1 THEN false
    WHEN ascii(a) <> ascii(b) AND right(a, 1) <> right(b, 1) THEN false
    WHEN levenshtein(a, b) > 2 THEN false
    ELSE damerau_levenshtein(a, b) <= 1
END;

CREATE MACRO _near(a, b) AS jaro_winkler_similarity(a, b) >= 0.88 OR _one_edit(a, b);

-- A name as a placeholder is listed, so that "(brak)" and "Unknown." are known for what they are.
CREATE MACRO _bare(name) AS upper(trim(name, ' .,;:!?*()[]<>"-'));
