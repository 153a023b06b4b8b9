"""Quick ways to a certificate. `checker.py`, beside this folder, says what one is."""
