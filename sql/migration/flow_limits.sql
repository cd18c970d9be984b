-- Immigrants, emigrants and net migration, with the limits of provisional or corrected figures.
-- A limit is the estimate less or plus its margin of error. An undecided person with no probability
-- (`unlearnt`) is not in the estimate, and widens the limit on their side by one. The rows with no
-- district are the nation's, which has one even in a year with no migrants.
-- Grain: year, district_id, area, sex, age
-- Needs: migration
-- Storage: scratch
SELECT
    year,
    district_id,
    area,
    sex,
    age,
    has_look_back,
    is_provisional,
    {% for name, flow in [('immigrants', 'immigration'), ('emigrants', 'emigration')] %}
    _total(amount, flow = {{ flow }} AND measure = 'persons') AS {{ name | name }},
    _lower_limit(amount, measure, flow = {{ flow }}, {{ migration.z }})
        AS {{ (name ~ '_lower') | name }},
    CASE WHEN has_ended THEN _upper_limit(amount, measure, flow = {{ flow }}, {{ migration.z }}) END
        AS {{ (name ~ '_upper') | name }},
    _total(amount, flow = {{ flow }} AND measure = 'unlearnt') AS {{ (name ~ '_unlearnt') | name }},
    {% endfor %}
    immigrants - emigrants AS net_migration,
    CASE WHEN has_ended THEN _margin_of_error(amount, measure, true, {{ migration.z }}) END
        AS net_margin,
    net_migration - net_margin - emigrants_unlearnt AS net_migration_lower,
    net_migration + net_margin + immigrants_unlearnt AS net_migration_upper
FROM migration.allocated_flows
INNER JOIN staging.localities USING (locality_id)
RIGHT JOIN migration.years USING (year)
GROUP BY year, has_look_back, has_ended, is_provisional, ROLLUP ((district_id, area, sex, age))
HAVING count(amount) > 0 OR grouping(district_id) = 1
