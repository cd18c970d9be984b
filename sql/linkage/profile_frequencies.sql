-- Each profile with the term frequency of its values, tf_c1 and so on: the chance that another
-- person has the same value. Agreement on a rare value is stronger evidence. An id that too many
-- persons hold becomes NULL, as in linkage.overused_ids.
-- Grain: profile
-- Source: Splink, term-frequency adjustments
-- Needs: matching
-- Storage: scratch
{% set country = matching.field('citizenship') %}
{# Added to the number of profiles, so that a value does not look common in a small register #}
{% set variety = dict(name=500, date=10000, id=100000, code=100, text=200, category=1) %}
WITH profiles AS NOT MATERIALIZED (FROM linkage.profiles)
{% for comparison in matching.comparisons %}
{% set field = comparison.field %}
, shares_c{{ field }} AS (
    SELECT
        c{{ field }},
        count(*) AS holders,
        greatest(count(*) - 1, 1) / (sum(count(*)) OVER () + {{ variety[comparison.kind] }})
            AS share,
        {% if comparison.kind == 'id' and matching.birth %}
        count(DISTINCT c{{ matching.birth }}) > {{ linkage.max_holders }}
        {% elif comparison.kind == 'id' %}
        count(*) > {{ 10 * linkage.max_holders }}
        {% else %}
        false
        {% endif %}
        AS is_overused
    FROM profiles
    WHERE c{{ field }} IS NOT NULL
    GROUP BY ALL
)

{% if comparison.kind == 'name' and country %}
-- Nguyen is rare among all foreigners, but says little about two citizens of Vietnam.
, national_shares_c{{ field }} AS (
    SELECT
        c{{ field }},
        c{{ country }},
        (count(*) - 2) / (sum(count(*)) OVER (PARTITION BY c{{ country }}) + 50) AS share
    FROM profiles
    GROUP BY c{{ field }}, c{{ country }}
)
{% endif %}
{% endfor %}

SELECT
    profile,
    person,
    register,
    has_duplicates,
    {% for comparison in matching.comparisons %}
    {% set field = comparison.field %}
    CASE WHEN NOT shares_c{{ field }}.is_overused THEN c{{ field }} END AS c{{ field }},
    {% if comparison.column == 'sex' %}
    1.0::DOUBLE  -- The given name tells the sex already, so it can only count against a link
    {% elif comparison.kind == 'date' %}
    -- 1 January often stands for an unknown day, and then says no more than the year does
    greatest(shares_c{{ field }}.share, CASE WHEN ends_with(c{{ field }}, '0101') THEN 0.02 END)
    {% elif comparison.kind == 'text' %}
    c{{ field }}_script,
    shares_c{{ field }}.share
    {% elif comparison.kind == 'name' %}
    c{{ field }}_letters,
    c{{ field }}_words,
    c{{ field }}_script,
    c{{ field }}_is_romanised,
    regexp_replace(c{{ field }}, '[aeiou]', '', 'g') AS c{{ field }}_consonants,
    shares_c{{ field }}.holders >= 4 AND shares_c{{ field }}.share >= 0.002 AS c{{ field }}_common,
    greatest(
        shares_c{{ field }}.share {% if country %}, national_shares_c{{ field }}.share{% endif %}
    )
    {% else %}
    shares_c{{ field }}.share
    {% endif %}
    AS tf_c{{ field }},
    {% endfor %}
FROM profiles
{% for comparison in matching.comparisons %}
LEFT JOIN shares_c{{ comparison.field }} USING (c{{ comparison.field }})
{% if comparison.kind == 'name' and country %}
LEFT JOIN national_shares_c{{ comparison.field }} USING (c{{ comparison.field }}, c{{ country }})
{% endif %}
{% endfor %}
