-- Each full_name split into a given name and a family name, whatever the order of its words. A word
-- is a family name if the registers use it mostly as one. Besides their own two columns, each full
-- name counts towards that: its rarest word is taken for its family name. A wrong split does little
-- harm, as the same words are always split in the same way.
-- Grain: full_name
-- Needs: splits_names
-- Storage: scratch
WITH written AS (
    SELECT given_name, family_name, full_name, count(*) AS records
    FROM linkage.keyed_records
    GROUP BY ALL
),

names AS (
    SELECT role, name, sum(records) AS records
    FROM (
        SELECT * REPLACE (
            CASE WHEN coalesce(given_name, family_name) IS NULL THEN full_name END AS full_name
        )
        FROM written
    )
    UNPIVOT (name FOR role IN (given_name, family_name, full_name))
    WHERE _bare(name) NOT IN (SELECT value FROM linkage.all_placeholders)
    GROUP BY ALL
),

words AS (
    SELECT role, name, records, unnest(listed) AS word, generate_subscripts(listed, 1) AS place
    FROM (
        SELECT *, regexp_extract_all(
            -- In Chinese and Korean, the first sign is the family name, and no space follows it
            CASE WHEN role = 'full_name'
                THEN regexp_replace(name, '^([\p{Han}\p{Hangul}])([\p{Han}\p{Hangul}]+)$', '\1 \2')
                ELSE name
            END,
            '[^\s,;/.]+'
        ) AS listed
        FROM names
    )
),

forms AS (
    SELECT
        word,
        comparable_name(word) AS form,
        'x' IN (standardise_name(word || ' x'), standardise_name('x ' || word)) AS is_title
    FROM (SELECT DISTINCT word FROM words)
    WHERE form IS NOT NULL
),

kept AS (
    SELECT words.*, form, length(form) = 1 AND ascii(form) < 128 AS is_initial
    FROM words
    INNER JOIN forms USING (word)
    QUALIFY NOT is_title OR count_if(NOT is_title) OVER (PARTITION BY role, name) < 2
),

votes AS (
    SELECT *, role = 'family_name' OR role = 'full_name' AND row_number() OVER (
        PARTITION BY role, name ORDER BY is_initial, holders, form
    ) = 1 AS is_family
    FROM kept
    INNER JOIN (SELECT form, sum(records) AS holders FROM kept GROUP BY form) USING (form)
),

uses AS (
    SELECT
        form,
        _total(records, is_family) AS as_family,
        _total(records, NOT is_family) AS as_given,
        _total(records, role = 'family_name') > _total(records, role = 'given_name') AS is_stated
    FROM votes
    GROUP BY form
),

ranked AS (
    SELECT name, word, place, is_stated, count(*) OVER own AS words, row_number() OVER (
        own ORDER BY is_initial, is_stated DESC, (as_given + 0.5) / (as_family + 0.5), form, place
    ) AS rank
    FROM votes
    INNER JOIN uses USING (form)
    WHERE role = 'full_name'
    WINDOW own AS (PARTITION BY name)
)

SELECT
    name AS full_name,
    string_agg(word, ' ' ORDER BY place) FILTER (WHERE NOT is_family) AS given_name,
    string_agg(word, ' ' ORDER BY place) FILTER (WHERE is_family) AS family_name
FROM (SELECT *, rank = 1 OR is_stated AND rank < words AS is_family FROM ranked)
GROUP BY name
