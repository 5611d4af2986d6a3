"""Reads Word files, of the Transitional kind and the Strict."""
