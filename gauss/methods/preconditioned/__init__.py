"""The compiled steps of the preconditioned enclosure, which the search shares."""

__all__: list[str] = []
