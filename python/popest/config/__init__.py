"""popest.toml, read and checked."""
