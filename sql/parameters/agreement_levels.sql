-- The levels of agreement between two records in each kind of compared column, with the chances
-- that training starts from. A pair is at the first level whose condition it meets, and the last
-- must be "different". In a condition, @_l and @_r are the column in the two records, and #_l and
-- #_r are the other of given_name and family_name. linkage.scored_pairs tells relatives by the
-- levels' names, so keep those. The levels and their chances are popest's own.
-- Grain: kinds, rank
-- Source: Fellegi and Sunter (1969), the chances m and u
-- Needs: matching
SELECT
    kinds,  -- The kinds of column that have the level; "swappable" if both names are compared
    rank,  -- The order in which the levels are tried
    level,  -- Its name, as in linkage.weights
    m::DOUBLE AS m,  -- Its chance for two records of one person
    u::DOUBLE AS u,  -- Its chance for two records of different persons
    frequency_weight::DOUBLE AS frequency_weight,  -- From 0 to 1: how far rare values count more
    condition  -- In SQL, on the values as linkage.profile_frequencies has them
FROM (
    VALUES
        (['name'], 1, 'initials', 0.01, 0.0006, 0,
            '_fits_initials(@_letters_l, @_letters_r)
                AND (@_l <> @_r OR _is_initials(@_letters_l))'),
        -- Where both were written in Latin letters, training shows how far the Slavic rules apply
        (['name'], 2, 'another spelling', 0.02, 0.0001, 1,
            'CASE WHEN @_l = @_r THEN NOT (@_is_romanised_l OR @_is_romanised_r)
                AND replace(@_letters_l, '' '', '''') <> replace(@_letters_r, '' '', '''') END'),
        (['name'], 3, 'equal', 0.8, 0.002, 1, '@_l = @_r'),
        (['name'], 4, 'equal in another order', 0.005, 0.00001, 0,
            '_reordered(@_words_l, @_words_r)'),
        (['name'], 5, 'alike in another script', 0.05, 0.001, 0,
            '@_script_l IS DISTINCT FROM @_script_r'),
        (['name'], 6, 'two short names', 0.005, 0.003, 0, '_are_short_names(@_l, @_r)'),
        (['given_name'], 7, 'two common names', 0.005, 0.004, 1,
            '@_common_l AND @_common_r AND (jaro_winkler_similarity(@_l, @_r) >= 0.75
                OR @_consonants_l = @_consonants_r)'),
        (['name'], 8, 'one letter differs', 0.1, 0.002, 0.7,
            'strlen(@_l) + strlen(@_r) > 4
                AND (_one_edit(@_l, @_r) OR _one_edit(@_letters_l, @_letters_r))'),
        (['name'], 9, 'close', 0.04, 0.003, 0.7,
            'jaro_winkler_similarity(@_l, @_r) >= 0.88
                OR @_consonants_l = @_consonants_r AND strlen(@_consonants_l) > 1
                OR contains(@_words_l, '' '') AND strlen(@_r) > 2 AND contains(@_l, @_r)
                OR contains(@_words_r, '' '') AND strlen(@_l) > 2 AND contains(@_r, @_l)'),
        -- The given name is swapped if either name is in the other's place, the family name if
        -- both are
        (['swappable given_name'], 10, 'swapped', 0.03, 0.001, 0,
            '_near(@_l, #_r) OR _near(#_l, @_r)'),
        (['swappable family_name'], 10, 'swapped', 0.03, 0.0005, 0,
            '_near(@_l, #_r) AND _near(#_l, @_r)'),
        (['name'], 11, 'two letters differ', 0.01, 0.005, 0.3, '_two_edits(@_l, @_r)'),
        (['name'], 12, 'alike', 0.015, 0.02, 0.3, 'jaro_winkler_similarity(@_l, @_r) >= 0.75'),
        (['name'], 13, 'different', 0.01, 0.97, 0, 'ELSE'),

        -- A date has zeros for its unknown parts
        (['date'], 1, 'the known year agrees', 0.01, 0.0002, 0,
            'CASE WHEN substr(@_l, 5, 2) = ''00'' OR substr(@_r, 5, 2) = ''00''
                THEN _known_digits_that_differ(@_l, @_r) = 0 END'),
        (['date'], 2, 'the two known parts agree', 0.01, 0.00002, 0,
            'CASE WHEN _is_partial(@_l) OR _is_partial(@_r)
                THEN _known_digits_that_differ(@_l, @_r) = 0 END'),
        (['date'], 3, 'equal', 0.9, 0.0001, 1, '@_l = @_r'),
        (['date'], 4, 'day and month swapped', 0.02, 0.00005, 0,
            '@_l = substr(@_r, 1, 4) || substr(@_r, 7, 2) || substr(@_r, 5, 2)'),
        (['date'], 5, 'one digit differs', 0.035, 0.002, 0, 'hamming(@_l, @_r) = 1'),
        (['date'], 6, 'two digits swapped', 0.015, 0.0001, 0,
            'CASE WHEN hamming(@_l, @_r) = 2 THEN _one_edit(@_l, @_r) END'),
        (['date'], 7, '1 January of that year', 0.015, 0.001, 0,
            'substr(@_l, 1, 4) = substr(@_r, 1, 4)
                AND (ends_with(@_l, ''0101'') OR ends_with(@_r, ''0101''))'),
        (['date'], 8, 'the day or the month differs', 0.005, 0.001, 0,
            'left(@_l, 4) = left(@_r, 4)
                AND (left(@_l, 6) = left(@_r, 6) OR right(@_l, 2) = right(@_r, 2))'),
        (['date'], 9, 'the year differs', 0.003, 0.002, 0, 'right(@_l, 4) = right(@_r, 4)'),
        (['date'], 10, 'two digits differ', 0.005, 0.03, 0, 'hamming(@_l, @_r) = 2'),
        (['date'], 11, 'partial, and one digit differs', 0.001, 0.0005, 0,
            'CASE WHEN _is_partial(@_l) OR _is_partial(@_r)
                THEN _known_digits_that_differ(@_l, @_r) = 1 END'),
        (['date'], 12, 'different', 0.01, 0.97, 0, 'ELSE'),

        (['id'], 1, 'equal', 0.85, 0.00001, 1, '@_l = @_r'),
        (['code', 'text'], 1, 'equal', 0.8, 0.01, 1, '@_l = @_r'),
        -- Twins are often given consecutive numbers
        (['id'], 2, 'last character differs', 0.01, 0.0001, 0, 'left(@_l, -1) = left(@_r, -1)'),
        (['id', 'code'], 3, 'one character differs', 0.05, 0.01, 0, '_one_edit(@_l, @_r)'),
        (['text'], 3, 'close', 0.05, 0.005, 0.7, 'jaro_similarity(@_l, @_r) >= 0.85'),
        (['id', 'code', 'text'], 4, 'different', 0.15, 0.98, 0, 'ELSE'),

        (['category'], 1, 'equal', 0.97, 0.5, 1, '@_l = @_r'),
        (['category'], 2, 'different', 0.03, 0.5, 0, 'ELSE')
) AS levels (kinds, rank, level, m, u, frequency_weight, condition)
