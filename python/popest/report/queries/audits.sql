SELECT count(*) AS audits, count(*) FILTER (WHERE passed) AS passed FROM meta.audits
