"""The HTTP API, the command line and the launcher. Not a public Python API."""
