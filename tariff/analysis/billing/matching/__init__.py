"""Lays the rows of a bill beside the lines and cells of a run."""
