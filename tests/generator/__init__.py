"""Seeded programs with planted bugs, and the judge that holds every prune level to their verdicts."""
