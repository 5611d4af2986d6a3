"""One reader a file format. Each gives a header and batches of uninterpreted rows."""
