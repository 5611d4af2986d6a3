"""Refutation: a search of small markets, and the engine as the judge of what it finds."""
