"""A bill check, for people to read."""
