"""From cells to rows: the header, the columns that it names, and the rows below it."""
