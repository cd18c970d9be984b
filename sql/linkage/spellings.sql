-- Each spelling of a compared value, with the forms in which it is compared. In `form` the usual
-- romanisations of a name agree; `words` is that with its spaces; `letters` is only standardised.
-- DuckDB's string distances count bytes, so they need these Latin forms. `script` is NULL for any
-- alphabet, and the name NA has one of its own, since it may also mean "not available".
-- Grain: kind, spelling
-- Storage: scratch
WITH other_scripts AS (
    SELECT
        kind,
        spelling,
        string_agg(coalesce(latin, letter), '' ORDER BY place) AS in_latin,
        min(script) AS script
    FROM (
        SELECT *, unnest(split(spelling, '')) AS letter, unnest(range(length(spelling))) AS place
        FROM linkage.written_values
        WHERE regexp_matches(spelling, '[^\x00-\x{58f}]') AND kind <> 'category'
    )
    LEFT JOIN linkage.letters USING (letter)
    GROUP BY ALL
),

standardised AS (
    SELECT
        kind,
        spelling,
        coalesce(in_latin, spelling) AS text,
        CASE WHEN kind = 'name' AND spelling = 'NA' THEN 'NA' ELSE script END AS script,
        CASE kind
            WHEN 'name' THEN standardise_name(text)
            WHEN 'date' THEN regexp_extract(replace(text, '-', ''), '^\d{8}$')
            WHEN 'category' THEN lower(text)
            ELSE regexp_replace(_romanised(text), '[^\pL\d]+', '', 'g')
        END AS letters,
        CASE kind
            WHEN 'name' THEN comparable_name(text)
            WHEN 'text' THEN _plain_vowels(_plain_consonants(letters))
            ELSE letters
        END AS words
    FROM linkage.written_values
    LEFT JOIN other_scripts USING (kind, spelling)
)

SELECT
    kind,
    spelling,
    replace(words, ' ', '') AS form,
    letters,
    words,
    script,
    regexp_matches(spelling, '[^\P{L}\p{Latin}]') AS is_romanised,
    CASE
        WHEN kind = 'name' AND script IS NULL THEN _letter_bits(form)
        WHEN kind = 'date' THEN _date_bits(form)
    END AS bits
FROM standardised
WHERE form <> ''
