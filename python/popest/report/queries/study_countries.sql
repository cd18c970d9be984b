SELECT DISTINCT level FROM marts.population_size WHERE study = $study AND dimension = 'country'
