"""From users' files to typed tables in the schema `raw`."""
