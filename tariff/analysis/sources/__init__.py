"""Finds the clauses of a tariff document, and holds them against an edition's fingerprints."""
