-- The nation's account and indicators in each year.
SELECT *, arrivals - departures AS net_internal FROM marts.indicator_totals ORDER BY year
