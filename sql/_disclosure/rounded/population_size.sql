-- An estimate that rests on a handful of persons is withheld, and a level that rounds to no one
-- is dropped. Errors have two significant digits, and a small estimate has none.
SELECT
    study, method, year, dimension, level, model,
    _observed AS observed,
    _round(estimate * _scale, _cell) AS estimate,
    _round(ci_lower * _scale, _cell) AS ci_lower,
    _round(ci_upper * _scale, _cell) AS ci_upper,
    _robust_lower AS robust_lower,
    _robust_upper AS robust_upper,
    -- A small Gamma-Poisson estimate's error would give back the number of the registered
    NOT _is_small(_round(estimate * _scale, _cell)) AS _has_error,
    CASE WHEN _has_error THEN _two_digits(std_error) END AS std_error,
    CASE WHEN _has_error THEN _two_digits(relative_error) END AS relative_error,
    _is_withheld AND estimate IS NOT NULL AS _is_hidden,
    CASE
        WHEN _is_hidden THEN 'estimate_withheld'
        WHEN _hides_limit THEN concat_ws(', ', _shown_codes(warnings), 'robust_limit_withheld')
        ELSE _shown_codes(warnings)
    END AS warning_codes,
    CASE
        WHEN _is_hidden
            THEN 'The estimate is withheld: it rests on so few persons that it gives their number.'
        WHEN _hides_limit THEN concat_ws(
            ' ', _shown_text(warnings),
            'A robust limit is withheld: it lies far from the estimate, and may rest on few persons.'
        )
        ELSE _shown_text(warnings)
    END AS warnings
FROM _estimates
INNER JOIN _robust_limits USING (_row)
WHERE _is_shown
ORDER BY _row
