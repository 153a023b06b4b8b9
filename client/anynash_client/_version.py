"""The version of the client and of the service. Both packages are built from this line."""

__version__ = "0.2.0"
