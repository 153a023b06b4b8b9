"""What the other folders' kernels share. It is compiled only as a part of those."""
