-- Each pair once, though several rules may have found it.
CREATE TABLE {{ table | table }} AS SELECT DISTINCT one, other FROM _pairs;
DROP TABLE _pairs;
