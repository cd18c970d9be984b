"""From the rows of an aggregated source to its finest cells, with no one counted twice."""
