"""The report's charts: rows in, matplotlib axes out."""
