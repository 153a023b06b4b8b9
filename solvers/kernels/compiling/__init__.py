"""From a folder of kernels to machine code: compiling it, caching it, and waiting for it."""
