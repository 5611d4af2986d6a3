"""Solves ``optimize`` blocks as linear programs, and prices their constraints."""
