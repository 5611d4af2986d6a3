"""Proves claims about rules for a market of any size, or refutes them with a small one."""
