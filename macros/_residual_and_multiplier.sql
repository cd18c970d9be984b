-- What the residual and the multiplier method share. These macros have no WITH clause, as DuckDB
-- 1.4.0 loses one in a macro that 2.0 has stored. A row is read as a map, since some of its columns
-- are optional.

CREATE MACRO _formula_field(fields, name) AS CASE
    WHEN fields IS NULL THEN error('The input has no rows. Check the table, and any filter on it.')
    WHEN NOT map_contains(fields, lower(name))
        THEN error('The input has no column "' || name || '". Add it, or rename one with AS.')
    WHEN coalesce(trim(fields[lower(name)]), '') = ''
        THEN error('"' || name || '" is NULL in some rows. Fill it in.')
    ELSE trim(fields[lower(name)])
END;

CREATE MACRO _formula_count(fields, name) AS CASE
    WHEN try_cast(fields[name] AS DOUBLE) BETWEEN 0 AND 1e15
        THEN fields[name]::DOUBLE
    ELSE error(
        'A count in "' || name || '" is negative, or not a number: '
        || _formula_field(fields, name) || '. Correct it.'
    )
END;

-- A share and its limits, which are NULL unless the row gives them.
CREATE MACRO _formula_shares(fields, name, fallback) AS list_transform(
    [list_transform(
        [name || '_lower', name, name || '_upper'],
        lambda part: CASE
            WHEN part = name AND NOT map_contains(fields, name) AND fallback > 0 THEN fallback
            WHEN part <> name AND coalesce(fields[part], '') = '' THEN NULL
            WHEN try_cast(fields[part] AS DOUBLE) BETWEEN 1e-12 AND 2 THEN fields[part]::DOUBLE
            ELSE error(
                '"' || part || '" is ' || _formula_field(fields, part)
                || '. Give a share above 0, such as 0.25 for a quarter.'
            )
        END
    )],
    lambda shares: CASE
        WHEN shares[1] > shares[2] OR shares[2] > shares[3]
            THEN error('"' || name || '" lies outside its own limits in a row. Correct them.')
        WHEN name = 'share' AND list_max(shares) > 1
            THEN error('A share is above 1. Give 0.25, not 25, for a quarter.')
        ELSE shares
    END
)[1];

-- One row's count and shares: the estimate is count / share - known.
CREATE MACRO _formula_terms(fields, method) AS CASE method
    WHEN 'residual' THEN {
        'count': _formula_count(fields, 'foreigners'),
        'shares': _formula_shares(fields, 'coverage', 1),
        'known': _formula_count(fields, 'legal_residents')
    }
    ELSE {
        'count': _formula_count(fields, 'count'),
        'shares': _formula_shares(fields, 'share', 0),
        'known': 0::DOUBLE
    }
END;

-- A sum that is NULL if any part is. It is ordered, so that the order of the rows changes no digit.
CREATE MACRO _formula_sum(part) AS
    CASE WHEN count(part) = count(*) THEN sum(part ORDER BY part) END;

-- Each input row, once for the total and once for its level of each covariate. The RIGHT JOIN makes
-- one row of NULLs from an empty input, so that _formula_field can refuse it.
CREATE MACRO _formula_rows(source, covariates, method) AS TABLE
SELECT
    CASE
        WHEN count(_fields['year']) OVER () = 0 THEN NULL
        WHEN regexp_matches(_fields['year'], '^\s*\d{1,4}(\.0*)?\s*$') THEN _fields['year']::DOUBLE
        ELSE error('"year" must be a whole year in every row. Correct it, or leave it out.')
    END::INTEGER AS _year,
    _formula_terms(_fields, method) AS _terms,
    unnest(
        [{'_place': 0, '_dimension': 'total', '_level': 'total'}] || list_transform(
            list_filter(covariates::VARCHAR[], lambda c, i: i = list_position(covariates, c)),
            lambda c, i: {'_place': i, '_dimension': c, '_level': _formula_field(_fields, c)}
        ),
        max_depth := 2
    )
FROM (
    SELECT map(list_transform(json_keys(_json), lambda k: lower(k)), _json ->> '$.*') AS _fields
    FROM (SELECT to_json(_given_row) AS _json FROM _plain_input(source, []) AS _given_row)
)
RIGHT JOIN (SELECT 1) ON true;

CREATE MACRO _formula_estimates(source, covariates, method) AS TABLE
SELECT
    _year AS year,
    _dimension AS dimension,
    _level AS level,
    CASE WHEN method = 'multiplier' THEN _count END AS observed,
    CASE WHEN _size >= 0 THEN _size END AS estimate,
    NULL::DOUBLE AS std_error,
    NULL::DOUBLE AS relative_error,
    CASE WHEN _size >= 0 AND _lower IS NOT NULL THEN greatest(_lower, 0) END AS ci_lower,
    CASE WHEN _size >= 0 THEN _upper END AS ci_upper,
    method::VARCHAR AS model,
    CASE WHEN _size < 0 THEN
        'No estimate exists: the legal residents outnumber all foreigners by '
        || round(-_size)::BIGINT || '. Check the coverage, and that both count the same persons.'
    END AS warnings,
    CASE WHEN _size < 0 THEN 'residual_is_negative' END AS warning_codes,
    NULL::DOUBLE AS robust_lower,
    NULL::DOUBLE AS robust_upper,
    to_json({'excess_persons': -_size}) AS _values,
    _place
FROM (
    SELECT
        _year,
        _place,
        _dimension,
        max({'length': length(_level), 'text': _level}).text AS _level,
        _formula_sum(_terms.count) AS _count,
        _formula_sum(_terms.count / _terms.shares[2] - _terms.known) AS _size,
        _formula_sum(_terms.count / _terms.shares[3] - _terms.known) AS _lower,
        _formula_sum(_terms.count / _terms.shares[1] - _terms.known) AS _upper
    FROM _formula_rows(source, covariates, method) AS _parts
    -- Codes that differ only in leading zeros are one level, shown in its longest form
    GROUP BY _year, _place, _dimension, regexp_replace(_parts._level, '^0+(\d+)$', '\1')
)
ORDER BY _year, _place, _level;

-- The same rows as a study keeps them: in the struct `fit`, as the UDFs return theirs.
CREATE MACRO _formula_fit(source, options, method) AS TABLE
SELECT {
    'estimates': list(struct_pack(
        year, dimension, level, observed, estimate, std_error, relative_error, ci_lower, ci_upper,
        model, warnings, warning_codes, robust_lower, robust_upper
    ) ORDER BY year, _place, level),
    'warnings': list({
        'part': 'estimates', 'year': year, 'dimension': dimension, 'level': level,
        'country': NULL::VARCHAR, 'model': model, 'position': 1, 'code': warning_codes,
        'message': warnings, 'values': _values::VARCHAR
    }) FILTER (WHERE warnings IS NOT NULL)
} AS fit
FROM _formula_estimates(source, options['covariates']::VARCHAR[], method);
