"""What the other folders' kernels share. Python calls none of it compiled."""
