-- Internal moves by single year of age: Sprague's split of the closed groups, and the open group
-- spread like the national base population of that sex.
-- Grain: year, flow, district_id, area, sex, age
-- Storage: scratch
WITH all_groups AS (
    FROM accounts.internal_groups
    {% if built('accounts.internal_children') %}
    UNION ALL BY NAME
    SELECT *, false AS is_open FROM accounts.internal_children
    {% endif %}
),

in_series AS (
    SELECT *, struct_pack(year, flow, district_id, area, sex) AS series FROM all_groups
),

-- A file may omit empty groups. A series with no open group ends where that year's longest does.
series_ends AS (
    SELECT DISTINCT
        series,
        coalesce(
            min(age_from) FILTER (WHERE is_open) OVER (PARTITION BY series),
            max(CASE WHEN is_open THEN age_from ELSE age_from + 5 END) OVER (PARTITION BY year)
        ) AS closed_until
    FROM in_series
),

all_closed_groups AS (
    SELECT series, unnest(range(0, greatest(closed_until, 25), 5)) AS age_from FROM series_ends
),

closed_groups AS (
    SELECT series, age_from, coalesce(sum(persons), 0) AS persons
    FROM all_closed_groups
    LEFT JOIN (FROM in_series WHERE NOT is_open) USING (series, age_from)
    GROUP BY ALL
),

split AS (
    SELECT series, _sprague_split(counts) AS singles
    FROM (SELECT series, list(persons ORDER BY age_from) AS counts FROM closed_groups GROUP BY ALL)
),

weighted AS (
    SELECT series, age_from, age, persons, greatest(singles[age + 1], 0) AS weight
    FROM (SELECT *, unnest(range(age_from, age_from + 5)) AS age FROM closed_groups)
    INNER JOIN split USING (series)
    UNION ALL
    SELECT series, age_from, ages.age, persons, coalesce(base.population, 0)
    FROM in_series
    INNER JOIN range(101) AS ages (age) ON ages.age >= least(age_from, 100)
    LEFT JOIN (
        SELECT sex, age, sum(population) AS population FROM staging.base_population GROUP BY ALL
    ) AS base ON in_series.sex = base.sex AND ages.age = base.age
    WHERE is_open
),

-- Each group keeps its total. Where the base has no one that old, the ages share it equally.
rescaled AS (
    SELECT
        series,
        age,
        persons * coalesce(
            weight / nullif(sum(weight) OVER age_group, 0), 1 / count(*) OVER age_group
        ) AS persons
    FROM weighted
    WINDOW age_group AS (PARTITION BY series, age_from)
)

SELECT unnest(series), age, persons
FROM (
    SELECT series, least(age, 100)::INTEGER AS age, sum(persons) AS persons
    FROM rescaled
    GROUP BY ALL
)
WHERE persons > 0
