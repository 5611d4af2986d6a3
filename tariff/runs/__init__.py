"""Choose the rules, open the data, record a run, and reopen it."""

from typing import Final

MANIFEST: Final = "manifest.json"
"""The file that marks a folder as a run."""
