-- Cyrillic letters in Latin ones, for text in lower case. It follows Ukraine's romanisation of
-- 2010, without its forms for the start of a word; Russian text keeps its g and its i.
CREATE MACRO _romanised(text) AS translate(
    replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(
    replace(replace(
        CASE
            WHEN regexp_matches(text, '[ыэъё]|ий\PL|ий$') THEN translate(text, 'ги', 'gi')
            ELSE text
        END,
        'щ', 'shch'), 'ш', 'sh'), 'ч', 'ch'), 'ж', 'zh'), 'х', 'kh'), 'ц', 'ts'), 'ю', 'iu'),
        'я', 'ia'), 'є', 'ie'), 'љ', 'lj'), 'њ', 'nj'), 'џ', 'dzh'), 'ђ', 'dj'
    ),
    'абвгґдеёэзиыіїйјклмнопрстћуўфьъ',
    'abvhgdeeezyyiiijklmnoprstcuuf'
);

-- Latin letters without their marks, for text in lower case. strip_accents leaves these.
CREATE MACRO _unaccented(text) AS translate(
    replace(replace(replace(replace(strip_accents(text), 'ß', 'ss'), 'æ', 'ae'), 'œ', 'oe'),
        'þ', 'th'),
    'łđðøıħə', 'lddoiha'
);

-- The words of a name, less titles. A name that is nothing but a title keeps it: Pan is a surname.
CREATE MACRO _without_titles(words) AS coalesce(
    nullif(trim(regexp_replace(
        words,
        '^((mr|mrs|ms|miss|mx|dr|hab|prof|mgr|inz|ing|lek|ks|rev|sir|dame|lady|lord|herr|frau|pan'
            || '|pani|dl|dna|dra) )+|( (jr|sr|jnr|snr|esq|phd|md))+$',
        '', 'g'
    )), ''),
    nullif(words, '')
);

-- A name in lower-case Latin letters, without accents, punctuation, digits or titles; or NULL.
-- Letters of scripts other than Latin and Cyrillic stay.
CREATE MACRO standardise_name(name) AS _without_titles(trim(regexp_replace(
    regexp_replace(
        _unaccented(_romanised(lower(nfc_normalize(name::VARCHAR)))),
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

-- The form under which a name's usual romanisations agree. It is for comparing, not for reading.
CREATE MACRO comparable_name(name) AS _plain_vowels(_plain_consonants(standardise_name(
    regexp_replace(replace(lower(nfc_normalize(name::VARCHAR)), 'č', 'ch'), '[ćțţ]', 'ts', 'g')
)));
