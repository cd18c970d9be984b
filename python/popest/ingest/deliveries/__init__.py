"""Files of one source that cover the same period: a repeat is refused, unless it replaces."""
