-- The sum over the rows that meet a condition, which is 0 where none does.
CREATE MACRO _total(amount, is_included) AS
    coalesce(sum(CASE WHEN is_included THEN amount END), 0)::DOUBLE;

-- The limits of a count of migrants, over rows of the measures persons, variance and unlearnt.
CREATE MACRO _lower_limit(amount, measure, is_included, z) AS greatest(
    _total(amount, is_included AND measure = 'persons')
        - z * sqrt(_total(amount, is_included AND measure = 'variance')),
    0
);

CREATE MACRO _upper_limit(amount, measure, is_included, z) AS
    _total(amount, is_included AND measure <> 'variance')
        + z * sqrt(_total(amount, is_included AND measure = 'variance'));
