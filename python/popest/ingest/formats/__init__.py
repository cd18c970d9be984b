"""From bytes to cells: each kind of file becomes a `File`, with headers and a grid of cells.

`files` detects the format, and most other modules read one. Text files need the most work: `text`
opens one, `header` finds its header, `rows` finds where its table ends, and `delimited` loads it,
by `scanning` if it can and otherwise row by row.
Workbooks, queries and statistical files are first exported as CSV, and then read the same way.
"""
