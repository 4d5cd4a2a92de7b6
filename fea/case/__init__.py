"""The description of a problem, and reading it from TOML."""
