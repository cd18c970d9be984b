-- What later steps need of the trained model: the prior log odds of a link, in bits; the bits that
-- each number of unequal names and dates adds; the least
-- evidence that a candidate needs to be kept; and each field's levels, in the order of `gamma`.
-- Grain: one row
-- Needs: matching
-- Storage: scratch
SELECT
    max(log2(m / u)) FILTER (WHERE gamma IS NULL) AS prior,
    list(log2(m) ORDER BY gamma) FILTER (WHERE field IS NULL AND gamma >= 0) AS by_errors,
    (SELECT least_match_weight FROM parameters.linkage_thresholds) - prior AS least_evidence,
    {% for comparison in matching.comparisons %}
    list(level ORDER BY gamma) FILTER (WHERE field = {{ comparison.field }})
        AS levels_c{{ comparison.field }},
    {% endfor %}
FROM linkage.trained_levels
