-- The age that someone reaches by 31 December of a year, where 100 stands for 100 and over.
-- NULL where the birth date is unknown, or is after that year.
CREATE MACRO cohort_age(in_year, birth_date) AS
    CASE WHEN year(birth_date) <= in_year THEN least(in_year - year(birth_date), 100)::INTEGER END;
