-- Which file in rounded/ rounds each of popest's marts. A mart that is not here has no rule.
--
-- A rule works some figures out again from the rounded counts, and knows which figures give a
-- count away. So it fits only popest's own mart, made by popest's own models of `relies_on`.
-- $replaced has the models that the project has replaced with its own.
WITH shared AS (
    SELECT
        ['migration.flow_limits'] AS net_migration,
        ['estimation.*', 'marts.population_size'] AS estimates,
        net_migration || estimates || ['marts.migration_totals', 'marts.headlines', 'history.*']
            AS headlines
),

-- Where `file` is NULL, each mart has a file of its own name.
rules AS (
    SELECT unnest(marts) AS mart, file, relies_on
    FROM shared, LATERAL (VALUES
        (['population', 'population_balance', 'population_by_age', 'population_totals'], NULL, []),
        (['indicators', 'indicator_totals'], 'indicators', ['accounts.indicators']),
        (['migration_flows', 'migration_totals'], 'migration', net_migration),
        (['migration_correction'], NULL, net_migration || ['marts.migration_totals']),
        (['migration_by_age', 'migration_by_citizenship', 'migration_by_locality',
            'migration_by_month', 'migration_sensitivity'], 'migration', []),
        (['migration_backtest', 'linkage_error', 'missed_links', 'list_overlap'], NULL, []),
        (['population_size', 'population_size_linkage', 'bootstrap_replicates',
            'gamma_poisson_influence', 'gamma_poisson_linearised', 'gamma_poisson_residuals',
            'gamma_poisson_totals'], NULL, estimates),
        (['model_fit', 'model_parameters'], NULL, estimates || ['marts.list_overlap']),
        (['headlines', 'revisions'], NULL, headlines),
        (['data_quality'], NULL, ['quality.*'])
    ) AS listed (marts, file, relies_on)
)

SELECT
    mart,
    coalesce(file, mart) AS file,
    list_filter($replaced::VARCHAR[], lambda model: list_bool_or(
        list_transform(relies_on || ['marts.' || mart], lambda pattern: model GLOB pattern)
    )) AS replaced
FROM rules
