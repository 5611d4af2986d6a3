"""Gherkin scenarios on generic steps, which run the real rules in exact arithmetic."""
