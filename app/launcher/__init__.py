"""Starting the parts of the service as processes."""
