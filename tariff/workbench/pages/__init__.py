"""What each address shows or does, one module a journey."""
