"""Derives one value of a run, step by step, down to input cells."""
