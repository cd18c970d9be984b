-- A word that mixes Latin letters with Cyrillic or Greek ones of the same shape, in one script. It
-- is Latin only if some Latin letter has no such twin, and every other letter has one.
CREATE MACRO _in_one_script(word) AS CASE
    WHEN NOT (regexp_matches(word, '[A-Za-z]') AND regexp_matches(word, '[\p{Cyrillic}\p{Greek}]'))
        THEN word
    WHEN regexp_matches(word, '[DFGJLNQRSUVWZbdfghjlmnqrstuvwz]') AND NOT regexp_matches(
        regexp_replace(word, '[АВЕКМНОРСТУХІЈЅаекорсухіјѕΑΒΕΖΗΙΚΜΝΟΡΤΥΧο]', '', 'g'),
        '[\p{Cyrillic}\p{Greek}]'
    ) THEN translate(
        word,
        'АВЕКМНОРСТУХІЈЅаекорсухіјѕΑΒΕΖΗΙΚΜΝΟΡΤΥΧο', 'ABEKMHOPCTYXIJSaekopcyxijsABEZHIKMNOPTYXo'
    )
    WHEN regexp_matches(word, '\p{Greek}')
        THEN translate(word, 'ABEZHIKMNOPTYXo', 'ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο')
    ELSE translate(word, 'ABEKMHOPCTYXIÏaekopcyxiï', 'АВЕКМНОРСТУХІЇаекорсухії')
END;

-- Cyrillic letters in Latin ones, for text in lower case. It follows Ukraine's romanisation of
-- 2010, without its forms for the start of a word; Russian text keeps its g and its i.
CREATE MACRO _from_cyrillic(text, is_russian) AS translate(
    replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(
    replace(replace(
        translate(text, CASE WHEN is_russian THEN 'ги' ELSE '' END, 'gi'),
        'щ', 'shch'), 'ш', 'sh'), 'ч', 'ch'), 'ж', 'zh'), 'х', 'kh'), 'ц', 'ts'), 'ю', 'iu'),
        'я', 'ia'), 'є', 'ie'), 'љ', 'lj'), 'њ', 'nj'), 'џ', 'dzh'), 'ђ', 'dj'
    ),
    'абвгґдеёэзиыіїйјклмнопрстћуўфьъ',
    'abvhgdeeezyyiiijklmnoprstcuuf'
);

-- The pairs of Armenian and Greek letters that make one sound, which a table of letters cannot
-- show.
CREATE MACRO _from_digraphs(text) AS regexp_replace(regexp_replace(
    replace(replace(replace(replace(replace(text, 'ու', 'u'), 'և', 'ev'), 'եւ', 'ev'), 'ου', 'ou'),
        'γγ', 'ng'),
    '([αε])υ', '\1v', 'g'),
    '(^|\PL)ո([^վ])', '\1vo\2', 'g'
);

-- Text in lower case, with the letters of every alphabet in plain Latin ones. Other scripts stay.
CREATE MACRO _romanised(text) AS CASE
    WHEN strlen(text) = length(text) THEN lower(text)
    ELSE list_aggregate([
        CASE WHEN strlen(letter) = 1 THEN letter ELSE coalesce(_latin_letter(letter), letter) END
        FOR letter IN split(_from_digraphs(replace(strip_accents(_from_cyrillic(
            lower(list_aggregate([
                _in_one_script(word)
                FOR word IN regexp_extract_all(nfc_normalize(text), '\pL+|\PL+')
            ], 'string_agg', '')),
            regexp_matches(lower(nfc_normalize(text)), '[ыэъё]|ий\PL|ий$')
        )), 'ə', 'a')), '')
    ], 'string_agg', '')
END;

-- The words of a name, less titles; or NULL if it has none. A name that is nothing but a title
-- keeps it: Pan is a surname. nullif() would work its argument out twice.
CREATE MACRO _without_titles(words) AS regexp_extract_all(regexp_replace(
    words,
    '^((mr|mrs|ms|miss|mx|dr|hab|prof|mgr|inz|ing|lek|ks|rev|sir|dame|lady|lord|herr|frau|pan'
        || '|pani|dl|dna|dra) )+|( (jr|sr|jnr|snr|esq|phd|md))+$',
    '', 'g'
), '.+')[1];

-- A name in lower-case Latin letters, without accents, punctuation, digits or titles; or NULL.
-- Letters of scripts with no full alphabet, such as Arabic and Chinese, stay.
CREATE MACRO standardise_name(name) AS _without_titles(trim(regexp_replace(
    regexp_replace(
        _romanised(name::VARCHAR),
        '\b\d+(st|nd|rd|th)\b|[\d''’ʼʹʺ`´"]', '', 'g'
    ),
    '[^\pL\pM]+', ' ', 'g'
)));

-- One letter for each group of consonants that romanisations confuse. English ch is Polish cz,
-- Polish ch is English kh, and Ukrainian h is Russian g, so all of them are h.
CREATE MACRO _plain_consonants(text) AS translate(
    regexp_replace(regexp_replace(regexp_replace(regexp_replace(regexp_replace(
        replace(replace(replace(text, 'x', 'ks'), 'ph', 'f'), 'th', 't'),
        'schtsch|shtch|shch|szcz|sch|sh|sz|zh', 'S', 'g'),
        'tsch|tch|ch|cz|kh|gh', 'h', 'g'),
        'tS', 'h', 'g'),
        '(?:ts|tz|c)(k[iyja]|[eiyj]|\b)|ts|tz', 's\1', 'g'),
        'ff\b', 'v', 'g'),
    'Szgcqwyj', 'sshkkvii'
);

-- Without doubled letters, or the vowels that romanisations add and change.
CREATE MACRO _plain_vowels(text) AS regexp_replace(regexp_replace(regexp_replace(regexp_replace(
    regexp_replace(
        regexp_replace(
            text, '(a)a+|(b)b+|(d)d+|(e)e+|(f)f+|(i)i+|(k)k+|(l)l+|(m)m+', '\1\2\3\4\5\6\7\8\9', 'g'
        ),
        '(h)h+|(n)n+|(o)o+|(p)p+|(r)r+|(s)s+|(t)t+|(u)u+|(v)v+', '\1\2\3\4\5\6\7\8\9', 'g'
    ),
    'ie', 'e', 'g'),
    'ei\b', 'i', 'g'),
    '\bole([kns])', 'ale\1', 'g'),
    '([dt])er\b', '\1r', 'g'
);

-- One syllable of Chinese in pinyin, as a regular expression.
CREATE MACRO _pinyin() AS '(([zcs]h|[b-df-hk-npr-twyz])(u?a(i|o|ng?)?|e(i|ng?)?|o(ng|u)|u[ino]?|i)'
    || '|[jqxbpmdtnly]i(a(o|ng?)?|e|o?ng|[nu])?|[jqxy]u(an|[en])?|[bpmfw]o|a[ino]|er)';

-- The rules for Slavic names would make Zhang into Shang and Gill into Hill. So they leave out a
-- word in pinyin (but for Hanna, Yuri and the like), and most of them a word of one syllable.
CREATE MACRO _comparable_word(word) AS CASE
    WHEN regexp_full_match(word, _pinyin() || '{1,2}') AND NOT regexp_matches(word, '..([^u]a|ri)$')
        OR regexp_full_match(word, _pinyin())
        THEN translate(word, 'wy', 'vi')
    WHEN regexp_full_match(word, '[^aeiouy]*[aeiouy]*[^aeiouy]*') THEN _plain_vowels(translate(
        replace(replace(replace(regexp_replace(regexp_replace(regexp_replace(
            word, 'tsch|tch|cz|ch', 'C', 'g'), 'sC|sz', 'sh', 'g'), '(ts|tz|c)$', 's'),
            'zh', 'z'), 'kh', 'h'), 'ph', 'f'),
        'Ccqwyj', 'ckkvii'
    ))
    ELSE _plain_vowels(_plain_consonants(word))
END;

-- The form under which a name's usual romanisations agree. It is for comparing, not for reading.
CREATE MACRO comparable_name(name) AS list_aggregate([
    _comparable_word(word)
    FOR word IN split(standardise_name(regexp_replace(
        regexp_replace(nfc_normalize(name::VARCHAR), '(?i)č', 'ch', 'g'), '(?i)[ćțţ]', 'ts', 'g'
    )), ' ')
], 'string_agg', ' ');

-- What is left of a name when a script that writes few vowels is romanised letter by letter.
CREATE MACRO _skeleton(letters) AS _plain_vowels(regexp_replace(
    _plain_consonants(replace(regexp_replace(letters, '^[ae]l |^l ?', ''), 'j', 'g')),
    '[aeiouvh ]', '', 'g'
));

CREATE MACRO _skeletons_agree(a, b) AS list_bool_or([
    pair[1] = pair[2] OR least(strlen(pair[1]), strlen(pair[2])) > 2 AND _one_edit(pair[1], pair[2])
    FOR pair IN [[_skeleton(a), _skeleton(b)]]
]);

-- Two names one letter apart, and so short that they may well be two names: Jin and Yin.
CREATE MACRO _are_short_names(a, b) AS CASE
    WHEN greatest(strlen(a), strlen(b)) > 4 OR least(strlen(a), strlen(b)) = 1 THEN false
    WHEN NOT _one_edit(a, b) THEN false
    ELSE greatest(strlen(a), strlen(b)) < 4 OR 
        regexp_full_match(a || ' ' || b, _pinyin() || ' ' || _pinyin())
END;
