"""Games of three or more players in strategic form."""
