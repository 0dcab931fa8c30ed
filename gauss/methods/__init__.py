"""One-pass enclosures of the solution set. Each method is one module; see `method`."""

__all__: list[str] = []
