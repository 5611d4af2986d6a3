"""Questions asked of rules and runs."""
