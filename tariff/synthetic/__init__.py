"""Synthetic market data, made from a recipe."""
