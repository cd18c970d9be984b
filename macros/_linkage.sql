-- The odds and the probability that log odds in bits stand for. The cap keeps the odds finite.
CREATE MACRO _odds(bits) AS pow(2, least(bits, 200));
CREATE MACRO _probability(bits) AS 1 / (1 + _odds(-bits));

-- A sum that is the same whatever the order of the rows, which a sum of doubles is not.
CREATE MACRO _exact_sum(amount) AS coalesce(sum(amount::DECIMAL(18, 9)), 0)::DOUBLE;

-- The name of the register that has this bit: 1, 2, 4 and so on, in the order of `names`.
CREATE MACRO _register_name(names, register_bit) AS names[bit_count(register_bit - 1) + 1];

-- Wilson's limit for a share of so many trials: the lower one if z is negative.
CREATE MACRO _wilson(share, trials, z) AS (
    share + z * z / (2 * trials) + z * sqrt(share * (1 - share) / trials + (z / trials) ** 2 / 4)
) / (1 + z * z / trials);

-- A part of a value, as parameters.blocking_rules names it. A date is written YYYYMMDD.
CREATE MACRO _block_part(value, part, letters) AS CASE part
    WHEN 'first' THEN left(value, letters)
    WHEN 'last' THEN right(value, letters)
    WHEN 'year' THEN left(value, 4)
    WHEN 'birthday' THEN right(value, 4)
    WHEN 'digits' THEN least(value[3:4], reverse(value[3:4]))
        || least(value[5:8], value[7:8] || value[5:6])
    ELSE value
END;

-- A hash of two values that stays the same if they are swapped.
CREATE MACRO _in_either_order(a, b) AS hash(least(hash(a), hash(b)), greatest(hash(a), hash(b)));

-- A value as a set of bits, for a quick and rough comparison: a name's letters, or each digit in
-- its place of a date's last six. An unknown part of a date sets none, and nor does 1 January.
CREATE MACRO _letter_bits(letters) AS list_aggregate(
    [1::BIGINT << (ascii(letter) % 32) FOR letter IN split(letters, '')], 'bit_or'
);
CREATE MACRO _digit_bits(pair) AS
    (1::BIGINT << pair[1]::INTEGER) + (1024::BIGINT << pair[2]::INTEGER);
CREATE MACRO _date_bits(day) AS CASE WHEN day > '0001' THEN _digit_bits(day[3:4]) << 40 ELSE 0 END
    + CASE WHEN day[5:6] <> '00' AND day[5:] <> '0101' THEN _digit_bits(day[5:6]) << 20 ELSE 0 END
    + CASE WHEN day[7:] <> '00' AND day[5:] <> '0101' THEN _digit_bits(day[7:]) ELSE 0 END;
CREATE MACRO _day_and_month_swapped(bits) AS
    ((bits >> 40) << 40) + ((bits & 1048575) << 20) + ((bits >> 20) & 1048575);

-- Two such sets differ by one letter or digit, or one holds the other. A missing value is empty.
CREATE MACRO _roughly_alike(a, b) AS bit_count(xor(a, b)) <= 2 OR a & b = a OR a & b = b;

-- Two persons both have identifiers, and share none.
CREATE MACRO _conflict(identifiers, others) AS
    len(identifiers) > 0 AND len(others) > 0 AND NOT list_has_any(identifiers, others);

-- One letter added, lost, changed, or swapped with the next. The first three tests only save
-- time: they are quicker than the last, and rule out most pairs.
CREATE MACRO _one_edit(a, b) AS CASE
    WHEN abs(strlen(a) - strlen(b)) > 1 THEN false
    WHEN ascii(a) <> ascii(b) AND right(a, 1) <> right(b, 1) THEN false
    WHEN levenshtein(a, b) > 2 THEN false
    ELSE damerau_levenshtein(a, b) <= 1
END;

CREATE MACRO _two_edits(a, b) AS CASE
    WHEN abs(strlen(a) - strlen(b)) > 2 OR least(strlen(a), strlen(b)) < 4 THEN false
    ELSE levenshtein(a, b) <= 2
END;

CREATE MACRO _near(a, b) AS jaro_winkler_similarity(a, b) >= 0.88 OR _one_edit(a, b);

-- Two names have the same words in another order.
CREATE MACRO _reordered(words, others) AS CASE
    WHEN contains(words, ' ') AND strlen(words) = strlen(others)
        THEN list_sort(split(words, ' ')) = list_sort(split(others, ' '))
END;

-- A name is nothing but initials, as "a m".
CREATE MACRO _is_initials(letters) AS
    strlen(letters) = 1 OR letters LIKE '_ _' OR letters LIKE '_ _ _';

-- Each word of the shorter name starts the other's word in that place, and one is an initial.
CREATE MACRO _fits_initials(a, b) AS CASE
    WHEN strlen(a) = 1 OR strlen(b) = 1 THEN ascii(a) = ascii(b)
    WHEN ascii(a) <> ascii(b) OR NOT (contains(a, ' ') OR contains(b, ' ')) THEN false
    WHEN regexp_matches(a || ' ' || b, '\b\w\b') THEN list_bool_and(list_transform(
        list_zip(split(a, ' '), split(b, ' '), true),
        lambda pair: pair[1] = pair[2] OR pair[1] = pair[2][1] OR pair[2] = pair[1][1]
    ))
END;

-- Dates are written YYYYMMDD, with zeros for an unknown part.
CREATE MACRO _is_partial(day) AS ends_with(day, '00') OR day[5:6] = '00' OR day < '0001';
CREATE MACRO _known_digits_that_differ(a, b) AS
    CASE WHEN least(a, b) < '0001' THEN 0 ELSE hamming(a[:4], b[:4]) END
    + CASE WHEN '00' IN (a[5:6], b[5:6]) THEN 0 ELSE hamming(a[5:6], b[5:6]) END
    + CASE WHEN '00' IN (a[7:], b[7:]) THEN 0 ELSE hamming(a[7:], b[7:]) END;

-- A name in the form of linkage.all_placeholders, so that "(brak)" and "Unknown." are found there.
CREATE MACRO _bare(name) AS upper(trim(name, ' .,;:!?*()[]<>"-'));
