"""Finds editions, and stacks each on those that it amends."""
