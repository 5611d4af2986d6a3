"""Finds feature files, and reads what each scenario says."""
