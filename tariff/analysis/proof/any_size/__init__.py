"""Proof: algebra on sums, and questions to the solver about one generic cell."""
