"""Systems with tied parameters, and their one-pass enclosures."""
