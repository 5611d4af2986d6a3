"""The rule language: parse, amend, check and format."""
