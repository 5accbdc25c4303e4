"""The failures that the runner explains to its user."""


class BenchError(Exception):
    """A build or a run went wrong; the message names the cause."""


class OutputsDiffer(BenchError):
    """A run printed something other than the plain build did."""
