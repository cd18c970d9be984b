-- The persons whose crossings are classified one by one. It is a shortcut that changes no figure.
-- Most persons spend too many days on the wrong side of the border for a crossing in any quarter of
-- the year to be a migration, and their summaries show that. The shortcut relies on popest's own
-- rules, so a project that replaces any migration model gets everyone who crossed in the year.
-- Grain: classification, person_key
-- Needs: migration
-- Storage: scratch
{% set has_own_rules = replaced('migration.*') or replaced('staging.localities') %}
{% if has_own_rules or migration.explain == 'everyone' %}
SELECT classification, person_key FROM migration.crossing_summaries
{% else %}
WITH persons AS (
    SELECT
        *,
        CASE
            WHEN has_other_thresholds THEN {{ migration.thresholds | min }}
            ELSE {{ migration.threshold }}
        END AS threshold,
        -- The most days on the wrong side. Repair may move the imputed days to the right one.
        {{ migration.window }} - threshold + coalesce(imputed_days, 0) AS days_to_spare
    FROM migration.crossing_summaries
    INNER JOIN migration.spans USING (classification)
    LEFT JOIN migration.gap_summaries USING (classification, person_key)
),

with_days AS (
    SELECT
        *,
        {% for span in ['before', 'after'] if span == 'after' or migration.looks_back %}
        {% for quarter in range(4) %}
        {% set of = (span ~ '_' ~ quarter) | sql %}
        {{ span | sql }}_until_{{ quarter }} - {{ span | sql }}_from_{{ quarter }} AS days_{{ of }},
        (sum_{{ of }} + (starts_inside + ends_inside) * days_{{ of }}) >> 1 AS inside_{{ of }},
        days_{{ of }} - inside_{{ of }} AS outside_{{ of }},
        {% endfor %}
        {% endfor %}
        -- The days from the year's last crossing to its end are in the window of any crossing of
        -- the last quarter. In a provisional year they are much of what is known.
        CASE
            WHEN longest_gap IS NULL AND {{ migration.window }} >= 92
                THEN least(after_from_3, last_day + 1) - last_in_year
            ELSE 0
        END AS last_days,
        last_days * ends_year_inside AS inside_last_days,
        last_days - inside_last_days AS outside_last_days,
        {% if not migration.looks_back %}
        -- To become a resident of the other side than the first takes a long stay there. One that
        -- is undecided must leave room for the next within its window.
        days_on_second_side + coalesce(imputed_days, 0)
            >= CASE WHEN is_final THEN threshold ELSE 2 * threshold - {{ migration.window }} END
            AS may_have_moved,
        {% endif %}
    FROM persons
)

SELECT classification, person_key
FROM with_days
CROSS JOIN migration.gap_limit
WHERE needs_netting  -- The summary may be wrong
    {% for quarter in range(4) %}
    OR (
        (
            longest_gap IS NOT NULL  -- The imputed crossing may fall in any quarter
            OR first_in_year <= after_from_{{ quarter }}
            AND last_in_year >= before_until_{{ quarter }}
        )
        AND (
            {% for left, entered in [('inside', 'outside'), ('outside', 'inside')] %}
            {{ between(loop, 'OR') }} (
                {{ left | sql }}_after_{{ quarter }}
                    {% if quarter == 3 %} + {{ left | sql }}_last_days{% endif %} <= days_to_spare
                {% if migration.looks_back %}
                AND {{ entered | sql }}_before_{{ quarter }} <= days_to_spare
                {% else %}
                AND (starts_inside = {{ (left == 'inside') | int }} OR may_have_moved)
                {% endif %}
            )
            {% endfor %}
        )
    )
    {% endfor %}
    -- The rest are listed by id in migration.excluded_persons or migration.frequent_crossers
    OR longest_gap > max_gap_days
    OR crossings > {{ migration.max_yearly_crossings }}
    {% if built('raw.localities') %}
    OR person_key IN (SELECT person_key FROM migration.in_excluded_localities)
    {% endif %}
{% endif %}
