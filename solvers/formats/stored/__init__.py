"""The binary forms in which games are stored. Every released version must stay readable."""
