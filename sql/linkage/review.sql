-- The doubtful pairs that no one has decided, with their compared values, as `popest review`
-- exports them. It holds names.
-- Grain: none (each row is a pair of persons, and a register may give several the same record_id)
-- Needs: matching
SELECT
    first.register AS register_1,  -- One record's source
    first.record_id AS record_id_1,  -- Its id, as in linkage.records
    second.register AS register_2,  -- The other record's source
    second.record_id AS record_id_2,  -- Its id
    decision,  -- Empty, for the reviewer's same or different
    {% for column in matching.shown %}
    first.c{{ loop.index }} AS {{ (column ~ '_1') | name }},
    second.c{{ loop.index }} AS {{ (column ~ '_2') | name }},
    {% endfor %}
    is_linked,  -- Whether the two are one person in linkage.records
    probability,  -- That they are one person
    could_be,  -- The relatives that the pair looks like, if any
    evidence  -- How far each column agrees
FROM linkage.pairs_with_values
WHERE is_doubtful
ORDER BY abs(probability - {{ linkage.threshold }}), first, second
