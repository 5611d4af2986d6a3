"""The browser's front door. It turns requests into calls of ``api``, and their results into pages."""
