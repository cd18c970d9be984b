-- The persons on at least one of a study's lists in a year, with their covariates.
-- A NULL covariate is unknown. Scenario 0 is everyone, as linked. Each scenario of
-- linkage.scenarios holds only the persons whom it would link in another way.
-- Grain: _scenario, _year, _person
-- Source: Beręsewicz, Gudaszewski and Szymkowiak (2019), section "Przygotowanie zbiorów danych"
-- For each: study in register_studies
-- Storage: scratch
{% set lists = study.config.register_names %}
WITH records AS (
    SELECT *, list_position({{ lists }}, _register) AS _list
    FROM (
        SELECT *, 0 AS _scenario FROM linkage.linked_records
        {% if key in relinked_studies %}
        UNION ALL
        SELECT linked_records.* REPLACE (scenarios.root AS _person), scenarios.scenario
        FROM linkage.linked_records
        INNER JOIN linkage.scenarios ON _keyed_person = scenarios.person
        {% endif %}
    )
    WHERE _register IN ({{ lists | values }})
),

-- A value comes from the first register that has it, and there from the preferred record.
attributes AS (
    SELECT
        _scenario,
        _person,
        {% for column in study.attributes %}
        min({'register': _list, 'record': _preference, 'value': {{ column | name }}})
            FILTER (WHERE {{ column | name }} IS NOT NULL).value AS {{ column | name }},
        {% endfor %}
    FROM records
    GROUP BY _scenario, _person
),

memberships AS (
    SELECT _scenario, _year, _person, bit_or(1::BIGINT << _list) AS _lists, count(*) AS _records
    FROM records
    CROSS JOIN unnest({{ study.config.years or [none] }}::INTEGER[]) AS years (_year)
    WHERE _year IS NULL OR CASE {{ study.memberships }}[_list]
        WHEN 'issued' THEN year(_valid_from) = _year
        WHEN 'year_end' THEN coalesce(year(_valid_from) <= _year, true)
            AND coalesce(_valid_to >= make_date(_year, 12, 31), true)
        ELSE coalesce(year(_valid_from) <= _year, true) AND coalesce(year(_valid_to) >= _year, true)
    END
    GROUP BY _scenario, _year, _person
),

members AS (
    SELECT *, _year - year(birth_date) AS _age
    FROM memberships
    INNER JOIN attributes USING (_scenario, _person)
)

SELECT
    _scenario,
    _year,
    _person,
    _age,
    _records,
    {% for list in lists %}
    (_lists & {{ 2 ** loop.index }} > 0)::INTEGER AS {{ list | name }},
    {% endfor %}
    {% for covariate in study.config.person_columns %}
    {% set grouping = study.groupings.get(covariate) %}
    {% if covariate == 'age_group' and covariate in study.default_groupings %}
    (
        SELECT arg_max(bands.age_group::VARCHAR, bands.age_from)
        FROM parameters.age_groups AS bands
        WHERE bands.sex = members.sex AND bands.age_from <= members._age
    )
    {% elif covariate in study.default_groupings %}
    CASE WHEN members.citizenship IS NOT NULL THEN coalesce((
        SELECT countries.citizenship_group::VARCHAR
        FROM parameters.country_groups AS countries
        WHERE upper(countries.country) = upper(members.citizenship)
    ), 'other') END
    {% elif not grouping %}
    members.{{ covariate | name }}
    {% elif grouping.bands %}
    CASE
        {% for band in grouping.bands %}
        WHEN _age >= {{ band.age_from }}
            {% if band.sex %} AND members.sex = {{ band.sex }} {% endif %}
            THEN {{ band.label }}
        {% endfor %}
    END
    {% else %}
    CASE
        {% for level, values in grouping.levels.items() %}
        WHEN upper(members.{{ grouping.column | name }}) IN ({{ values | map('upper') | values }})
            THEN {{ level }}
        {% endfor %}
        WHEN members.{{ grouping.column | name }} IS NOT NULL THEN {{ grouping.other }}
    END
    {% endif %}
    AS {{ covariate | name }},
    {% endfor %}
FROM members
-- Age is as on 31 December. Someone of unknown age stays in scope.
WHERE _age IS NULL OR _age >= {{ study.config.min_age or 0 }}
