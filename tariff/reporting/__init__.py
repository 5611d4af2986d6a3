"""Pages, documents and spreadsheets for people to read."""
