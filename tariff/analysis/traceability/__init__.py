"""What ties each clause to its text, rules, scenarios, dollars and other editions."""
