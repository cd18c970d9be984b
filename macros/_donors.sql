-- Shares in which to spread people who lack a value, taken from the best donors there are.
-- Input: year, flow, pool, tier, target, weight. Each pool uses only its lowest tier.
CREATE MACRO _donor_shares(donors) AS TABLE
WITH _best AS (
    SELECT year, flow, pool, target, sum(weight) AS weight
    FROM query_table(donors)
    WHERE weight > 0 AND target IS NOT NULL
    GROUP BY year, flow, pool, tier, target
    QUALIFY tier = min(tier) OVER (PARTITION BY year, flow, pool)
)

SELECT year, flow, pool, target, weight / sum(weight) OVER (PARTITION BY year, flow, pool) AS share
FROM _best;

-- Spreads an unknown sex, and then an unknown age, in proportion to the known ones.
-- Input and output: year, flow, locality_id, sex, age, measure, amount. The measure 'persons'
-- sets the proportions, and every measure follows them.
CREATE MACRO _spread_sex_and_age(events) AS TABLE
WITH _events AS (FROM query_table(events)),

_pools AS (SELECT DISTINCT year, flow, pool FROM _events, unnest(['F', 'M']) AS _sexes (pool)),

_sex_donors AS (
    SELECT
        _pools.year,
        flow,
        'all' AS pool,
        CASE WHEN _events.year = _pools.year THEN 1 ELSE 2 END AS tier,
        sex AS target,
        amount AS weight
    FROM _pools
    INNER JOIN _events USING (flow)
    WHERE sex = _pools.pool AND measure = 'persons'
    UNION ALL
    SELECT year, flow, 'all', 3, pool, 1 FROM _pools
),

_age_donors AS (
    SELECT
        _pools.*,
        CASE
            WHEN _events.year = _pools.year AND sex = pool THEN 1
            WHEN _events.year = _pools.year THEN 2
            ELSE 3
        END AS tier,
        age AS target,
        amount AS weight
    FROM _pools
    INNER JOIN _events USING (flow)
    WHERE measure = 'persons'
    UNION ALL
    SELECT _pools.*, 4, age::INTEGER, 1 FROM _pools, range(101) AS _ages (age)
),

_with_sex AS (
    SELECT _events.* REPLACE (coalesce(sex, target) AS sex, amount * coalesce(share, 1) AS amount)
    FROM _events
    LEFT JOIN _donor_shares('_sex_donors') AS _shares
        ON sex IS NULL AND _events.year = _shares.year AND _events.flow = _shares.flow
)

SELECT
    _with_sex.year,
    _with_sex.flow,
    locality_id,
    sex,
    coalesce(age, target) AS age,
    measure,
    sum(amount * coalesce(share, 1)) AS amount
FROM _with_sex
LEFT JOIN _donor_shares('_age_donors') AS _shares
    ON age IS NULL
    AND _with_sex.year = _shares.year
    AND _with_sex.flow = _shares.flow
    AND sex = pool
GROUP BY ALL;
