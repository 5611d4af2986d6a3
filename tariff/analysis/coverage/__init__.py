"""Which clauses are implemented, and on what evidence."""
