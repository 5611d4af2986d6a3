"""Who approved each clause, and whether that approval still holds."""
