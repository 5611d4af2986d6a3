"""Mutation testing: makes small mistakes in the rules, and finds those that no scenario notices."""
