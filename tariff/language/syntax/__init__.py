"""From the text of a rule file to its statements, as they were written."""
