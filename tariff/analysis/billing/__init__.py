"""Holds a bill against a run."""
