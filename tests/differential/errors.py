"""The failure that is reported as a message, without a traceback."""


class DifferentialError(Exception):
    """The comparison could not be carried out."""
