-- The table that each rule adds its blocks to. linkage.blocks explains its columns.
CREATE TABLE {{ table | table }} (
    rule SMALLINT, block UBIGINT, profile BIGINT, profiles INTEGER, splits TINYINT
)
