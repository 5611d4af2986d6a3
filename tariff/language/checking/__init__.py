"""The static checks, which rewrite each formula to typed terms of the core."""
