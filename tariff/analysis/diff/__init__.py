"""Compares two sets of rules: their meaning, their scenarios and their statements."""
