-- Each letter in the compared values that standardise_name cannot romanise, with its `latin` form
-- and its `script`. These forms are rough: Arabic has no short vowels, and a Han sign has several
-- readings. Only single letters leave the database.
-- Grain: letter
-- Source: anyascii, its tables of transliteration
-- Storage: scratch
-- Made by: linkage.scripts.romanise_letters
SELECT letter
FROM (
    SELECT DISTINCT unnest(regexp_extract_all(spelling, '[^\x00-\x{58f}]')) AS letter
    FROM linkage.written_values
    WHERE strlen(spelling) > length(spelling) AND kind <> 'category'
)
WHERE regexp_matches(letter, '[\pL\pM\pN]')
    AND strlen(_romanised(letter)) > length(_romanised(letter))
    OR regexp_matches(letter, '\pM')
