"""What differs between two rulebooks, with no data."""
