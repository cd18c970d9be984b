"""The build: models in order, audits as gates, and the warehouse swapped in whole."""
