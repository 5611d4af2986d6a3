"""From the terms of a rulebook to nodes, for one set of readings and the tables at hand."""
