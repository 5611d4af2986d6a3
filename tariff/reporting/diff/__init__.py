"""The pages, workbooks and Word file of a diff, and of priced readings."""
