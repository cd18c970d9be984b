-- Warnings as data, and the models that a project replaces.
CREATE TABLE meta.warnings (
    build_id INTEGER,
    code VARCHAR,
    subject VARCHAR,
    message VARCHAR,
    "values" JSON,
    is_accepted BOOLEAN
);
COMMENT ON TABLE meta.warnings IS
    'Every warning of each build. `popest explain CODE` says what a code means.';

CREATE TABLE meta.replacements (
    model VARCHAR, file VARCHAR, file_digest VARCHAR, original_digest VARCHAR
);
COMMENT ON TABLE meta.replacements IS 'The models of popest''s that the project''s own files replace.';

-- A step's warnings are now JSON. Those on record have no code, so every step must run again.
UPDATE _cache.steps SET fingerprint = NULL, warnings = [];

-- Private macros that popest no longer has
DROP MACRO IF EXISTS _is_revised;
DROP MACRO IF EXISTS _gamma_poisson_model;
DROP MACRO IF EXISTS _unaccented;
