"""`check`: whether requirements hold for all parameter values, and by what margin."""
