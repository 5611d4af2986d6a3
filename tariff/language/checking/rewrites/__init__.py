"""Each construct of a formula, checked and rewritten to the core."""
