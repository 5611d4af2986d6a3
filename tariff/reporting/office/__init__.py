"""Word, Excel and CSV files in which a user's text stays text."""
