"""What every form of game is made of: exact numbers, payoffs, limits, errors, profiles."""
