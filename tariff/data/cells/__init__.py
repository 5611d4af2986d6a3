"""Numbers, ids and times, as people and programs write them."""
