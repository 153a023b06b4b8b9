"""What a game is: payoffs, profiles, exact numbers, and the limits and errors of input."""
