"""Gherkin steps that run the real rules."""
