"""Evaluation of checked rules on market data."""
