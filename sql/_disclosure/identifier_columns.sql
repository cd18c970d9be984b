-- The warehouse's columns that hold persons' identifiers or names.
SELECT schema_name || '.' || table_name AS model, column_name
FROM duckdb_columns()
WHERE database_name = 'built' AND data_type = 'VARCHAR'
    AND column_name IN (
        'person_id', 'alias', 'recorded_as', 'national_id', 'given_name', 'family_name'
    )
    AND model IN (SELECT models.model FROM built.meta.models)
