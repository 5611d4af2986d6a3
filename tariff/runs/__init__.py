"""Choose the rules, open the data, record a run, and reopen it."""
