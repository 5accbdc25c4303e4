"""The one kind of failure that the runner explains to its user."""


class BenchError(Exception):
    """A build or a run went wrong; the message names the cause."""
