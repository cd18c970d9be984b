-- The macros and tables that reading needs. They are made once in each database.
-- Text without padding, in one Unicode form. It must match `clean` in core/words.py.
CREATE TEMPORARY MACRO _clean(text) AS regexp_replace(
    trim(
        regexp_replace(
            translate(
                nfc_normalize(regexp_replace(text, '[\x00\x{200b}\x{feff}\x{ad}]', '', 'g')),
                'şŞţŢ', 'șȘțȚ'
            ),
            '[\s\pZ\v\x{85}]+', ' ', 'g'
        ),
        ' '
    ),
    '^="(.*)"$', '\1'
);

-- Whether a text has a control character such as a tab, a quotation mark, a backslash or anything
-- beyond ASCII. JSON takes extra bytes for just those, and is far faster than a regular expression.
CREATE TEMPORARY MACRO _has_special(text) AS strlen(to_json(text)) <> length(text) + 2;

-- Whether a text may need cleaning, or be a number such as 1E+17, or is one of `marks`. No mark
-- starts with a digit, and none is longer than `longest`.
CREATE TEMPORARY MACRO _is_unusual(text, marks, longest) AS
    text < '0' OR _has_special(text)
    OR contains(text, ' ') OR contains(text, '.') OR contains(text, ',') OR contains(text, '+')
    OR CASE WHEN strlen(text) <= longest AND text >= ':' THEN list_contains(marks, text) END;

CREATE TEMPORARY MACRO _without_point(text) AS regexp_replace(text, '^(\d+)[.,]0$', '\1');

-- A date with its time of day (its clock) in the usual form, after a space and with colons. This
-- rewrites Excel's 43830.75 and the compact 20191231180000.
CREATE TEMPORARY MACRO _with_clock(text) AS CASE
    WHEN contains(text, ':') OR NOT regexp_matches(text, '^\s*\d{3}') THEN text
    WHEN regexp_full_match(trim(text), '\d{3,7}[.,]\d+')
        THEN regexp_extract(text, '\d+') || ' ' || (
            TIME '00:00' + to_seconds(
                least(round(('0.' || regexp_extract(text, '[.,](\d+)', 1))::DOUBLE * 86400), 86399)
            )
        )::VARCHAR
    ELSE regexp_replace(text, '^\s*(\d{8})[T ]?(\d\d)(\d\d)(\d\d)', '\1 \2:\3:\4')
END;

-- The position at which the time starts in such a text, or one past its end if it has none.
CREATE TEMPORARY MACRO _clock_start(text) AS CASE
    WHEN instr(text, ':') < 5 THEN length(text) + 1
    WHEN text[instr(text, ':') - 2] BETWEEN '0' AND '9' THEN instr(text, ':') - 2
    ELSE instr(text, ':') - 1
END;

-- The time of day as written, or NULL. A cast alone would ignore PM.
CREATE TEMPORARY MACRO _read_clock(text) AS CASE
    WHEN text = '' THEN TIME '00:00'
    WHEN regexp_full_match(text, '\d?\d:\d\d(:\d\d)?') THEN try_cast(text AS TIME)
    WHEN regexp_full_match(_clean(text), '(?i)(0?\d|1[012]):\d\d(:\d\d(\.\d+)?)? ?[AP]M')
        THEN try_cast(regexp_replace(regexp_extract(text, '^[\d:.]+'), '^12', '0') AS TIME)
            + to_hours(if(text ILIKE '%PM%', 12, 0))
    WHEN regexp_full_match(
        _clean(text), '(?i)\d?\d:\d\d(:\d\d([.,]\d+)?)? ?(Z|UTC|GMT|MSK|[CE]ES?T)? ?([+-]\d\d?(:?\d\d)?)?'
    ) THEN try_cast(replace(regexp_extract(text, '^[\d:.,]+'), ',', '.') AS TIME)
END;

-- Minutes east of UTC, or NULL where the time names no offset.
CREATE TEMPORARY MACRO _read_offset(text) AS CASE
    WHEN regexp_matches(text, '[+-]\d') THEN if(contains(text, '-'), -1, 1) * (
        60 * regexp_extract(text, '[+-](\d\d?)', 1)::INTEGER
        + coalesce(try_cast(regexp_extract(text, '[+-]\d\d?:?(\d\d)?', 1) AS INTEGER), 0)
    )
    WHEN regexp_matches(text, '(?i)Z|UTC|GMT') THEN 0
END;

CREATE TEMPORARY MACRO _in_zone(moment, minutes_east, zone) AS coalesce(
    timezone(zone, timezone('UTC', moment - to_minutes(minutes_east))), moment
);

-- Each of these is counted separately, so that an audit can check that they add up.
CREATE TABLE raw.row_counts (
    source VARCHAR, read BIGINT, rejected BIGINT, filtered BIGINT, kept BIGINT, footnotes BIGINT
);

CREATE TABLE raw.rejected_rows (
    source VARCHAR, file VARCHAR, line BIGINT, column_name VARCHAR, reason VARCHAR
);

-- The citizenships in the sources. `code` is NULL where the spelling was not recognised.
CREATE TABLE raw.countries (source VARCHAR, spelling VARCHAR, code VARCHAR, records BIGINT);

-- The lengths of each file's numeric identifiers, and whether any has a leading zero.
CREATE TABLE raw.id_shapes (
    source VARCHAR,
    column_name VARCHAR,
    file VARCHAR,
    has_zeros BOOLEAN,
    shortest INTEGER,
    longest INTEGER,
    is_reported BOOLEAN
);
