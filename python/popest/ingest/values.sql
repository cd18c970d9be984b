-- How a value of each type is read: NULL means that it cannot be.
CREATE TEMPORARY MACRO _read_text(text) AS text;

CREATE TEMPORARY MACRO _read_country(text) AS upper(text);

CREATE TEMPORARY MACRO _read_part(text) AS CASE WHEN lower(text) <> 'total' THEN text END;

-- DuckDB would take 31-12-19 for a day in the year 31.
CREATE TEMPORARY MACRO _read_timestamp(text) AS CASE
    WHEN try_cast(text AS TIMESTAMP) BETWEEN '1800-01-01' AND '9999-12-31 23:59:59.999999'
        THEN try_cast(text AS TIMESTAMP)
END;

CREATE TEMPORARY MACRO _read_date(text) AS _read_timestamp(text)::DATE;

-- A cast to INTEGER would round 1.5.
CREATE TEMPORARY MACRO _read_whole(text, lowest, highest) AS CASE
    WHEN try_cast(text AS DOUBLE) BETWEEN lowest AND highest AND try_cast(text AS DOUBLE) % 1 = 0
        THEN try_cast(text AS DOUBLE)::INTEGER
END;

CREATE TEMPORARY MACRO _read_year(text) AS _read_whole(text, 1800, 2200);

CREATE TEMPORARY MACRO _read_age(text) AS
    CASE WHEN text = '100+' THEN 100 ELSE _read_whole(text, 0, 130) END;

CREATE TEMPORARY MACRO _read_age_group(text) AS
    CASE WHEN regexp_full_match(lower(text), '\d{1,3}(-\d{1,3}|\+)|total') THEN lower(text) END;

CREATE TEMPORARY MACRO _read_count(text) AS CASE
    WHEN try_cast(text AS DOUBLE) BETWEEN 0 AND 1e15 THEN try_cast(text AS DOUBLE)
END;

-- A census can count too many, but 97 is a percentage.
CREATE TEMPORARY MACRO _read_share(text) AS CASE
    WHEN try_cast(text AS DOUBLE) > 0 AND try_cast(text AS DOUBLE) <= 2
        THEN try_cast(text AS DOUBLE)
END;

-- Read, rejected and filtered rows add up per source.
CREATE TABLE raw.row_counts (source VARCHAR, read BIGINT, rejected BIGINT, filtered BIGINT);

CREATE TABLE raw.rejected_rows (
    source VARCHAR, file VARCHAR, line BIGINT, column_name VARCHAR, reason VARCHAR
);
