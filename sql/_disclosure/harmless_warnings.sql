-- The estimators' warnings that count no persons, and the values that each may quote. Any other
-- warning is withheld, and so is one of these that has gained another value.
CREATE TEMPORARY TABLE _harmless_warnings AS
SELECT unnest(codes) AS code, quotes, may_hold_digits
FROM (VALUES
    -- These quote nothing
    ([
        'drawn_linkage_has_no_estimate', 'em_finds_other_maxima', 'family_reduces_to_poisson',
        'fit_did_not_converge', 'interval_from_fractional_counts', 'interval_not_determined',
        'likelihood_has_no_maximum', 'model_joins_all_lists', 'no_fit_with_collinear_counts',
        'no_fit_without_convergence', 'no_fit_without_country', 'phi_at_bound',
        'profile_did_not_converge', 'profile_has_no_upper_limit', 'resistant_fit_has_no_criteria',
        'stirling_criteria_not_comparable', 'threshold_moves_estimate', 'classes_have_other_maxima',
        'family_reduces_to_geometric', 'heterogeneity_not_determined', 'link_errors_move_estimate'
    ], [], false),
    -- These quote names. One with a digit is withheld, in case the digit is more than a name
    (['country_has_high_leverage', 'country_influence_unknown', 'rows_not_told_apart'],
        ['countries'], false),
    (['better_model_has_no_estimate'], ['model'], false),
    (['classes_not_determined', 'covariates_too_rarely_known'], ['where'], false),
    (['no_fit_with_collinear_covariates'], ['parameters'], false),
    (['no_fit_with_empty_level'], ['covariate', 'levels'], false),
    -- These quote parameters and statistics, or count replicates, rows and countries
    (['alpha_out_of_range'], ['alpha', 'where'], true),
    (['beta_is_negative'], ['beta', 'where'], true),
    (['gamma_at_bound'], ['gamma'], true),
    (['apprehensions_overdispersed'], ['dispersion'], true),
    (['family_fits_badly'], ['chi_square', 'df'], true),
    (['no_fit_past_limit'], ['size', 'what', 'limit'], true),
    (['country_moves_total'], ['moves'], true),
    (['too_few_countries'], ['fitted_countries'], true),
    (['pooling_lowers_estimate'], ['pooled_rows', 'rows'], true),
    ([
        'replicates_did_not_converge', 'some_replicates_failed', 'too_few_replicates',
        'too_many_replicates_failed'
    ], ['failed', 'replicates'], true)
) AS listed (codes, quotes, may_hold_digits);

-- What is still said where one of these is withheld. {remedy} is the warning's value of that name.
CREATE TEMPORARY TABLE _said_instead AS
FROM (VALUES
    ('covariates_too_rarely_known',
        'Take out a term that joins a list to a covariate which only that list records.'),
    ('erroneous_share_too_large', 'Check the share of erroneous records.'),
    ('estimate_below_chao', 'Persons differ more than this family allows: quote the robust limits.'),
    ('estimate_has_no_repeats', 'Merge levels, or try a longer period.'),
    ('lists_do_not_overlap', 'Trim less, or check the linkage.'),
    ('model_fits_badly', 'The model fits badly: quote the robust limits.'),
    ('models_disagree', 'Compare them in loglinear_models or marts.model_fit.'),
    ('no_fit_with_collinear_covariates',
        'Drop a covariate from alpha_by or beta_by, or merge levels.'),
    ('no_fit_with_empty_level', 'Merge it with another, or drop the covariate.'),
    ('no_fit_with_too_few_rows', 'Supply more countries{remedy}.'),
    ('no_fit_with_zero_counts',
        'Pool such rows with pool = ''zeros'', set gamma, or name them in leave_out.'),
    ('no_one_on_two_lists', 'First check the linkage{remedy}.'),
    ('no_one_seen_again', '{remedy}, or check that repeats are recognised.'),
    ('no_one_seen_just_once', 'That limit stands, and the interval does not allow for it.'),
    ('overlap_too_sparse', 'Try a smaller model, {remedy}or check the linkage.'),
    ('persons_differ', 'Some persons may be easier to list than others: quote the robust limits.'),
    ('residual_is_negative', 'Check the coverage, and that both count the same persons.'),
    ('unseen_tends_to_zero', 'That limit stands, and the interval does not allow for it.')
) AS listed (code, sentence);
