"""One-pass enclosures of the solution set. `method` says what a method is, and `registry` where each one is."""

__all__: list[str] = []
