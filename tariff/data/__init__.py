"""Market data: the calendar, readers and validation."""
