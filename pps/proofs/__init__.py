"""Questions of yes or no about all solutions: inequalities, and whether an output is defined."""
