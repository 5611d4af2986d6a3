"""Turns values into statement lines, verdicts and frames."""
