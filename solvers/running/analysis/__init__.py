"""What can be said of a game before it is solved."""
