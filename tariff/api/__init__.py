"""One module a job. The commands and the public API both call these."""
