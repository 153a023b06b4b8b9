"""The formats of other solvers: Gambit, GAMUT, lrsnash and Game Theory Explorer."""
