"""What each kind of node does to arrays."""
