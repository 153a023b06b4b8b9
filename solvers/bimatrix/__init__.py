"""Games of two players in strategic form."""
