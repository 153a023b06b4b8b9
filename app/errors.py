class StartupError(Exception):
    """The service cannot start. The message tells the operator why."""
