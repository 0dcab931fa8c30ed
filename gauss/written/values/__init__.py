"""Single values, arrays and parameters, in any of the types that users give."""
