-- A row is withheld or dropped as it is in marts.population_size.
SELECT
    own.study, own.year, own.dimension, own.level,
    {% for column in (
        'estimate', 'strict_estimate', 'loose_estimate', 'ci_lower', 'ci_upper', 'corrected'
    ) %}
    _round(own.{{ column | name }} * _scale, _cell) AS {{ column | name }},
    {% endfor %}
    _two_digits(linkage_std_error * _scale) AS linkage_std_error,
    _is_withheld AND own.estimate IS NOT NULL AS _is_hidden,
    if(_is_hidden, 'estimate_withheld', _shown_codes(own.warnings)) AS warning_codes,
    if(_is_hidden, 'Withheld, as in marts.population_size.', _shown_text(own.warnings)) AS warnings
FROM (
    SELECT rowid AS _place, * FROM built.marts.population_size_linkage
    UNION ALL BY NAME SELECT NULL::DOUBLE AS corrected WHERE false  -- An older warehouse lacks it
) AS own
INNER JOIN _estimates AS size
    ON (size.study, size.dimension, size.level) = (own.study, own.dimension, own.level)
    AND size.year IS NOT DISTINCT FROM own.year
WHERE _is_shown
ORDER BY own._place
