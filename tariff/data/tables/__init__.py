"""From the files of a table to its validated rows, and from those to arrays."""
