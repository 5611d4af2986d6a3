"""Reads PDF files by what their pages show: where each character is, and what is drawn on it."""
