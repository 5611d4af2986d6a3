"""Statements back to text, in the one canonical layout."""
