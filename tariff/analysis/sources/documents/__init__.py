"""Reads the wording of text, Word and PDF files."""
