"""The textbook enclosures. They see only the range of each entry, and so forget the ties."""

__all__: list[str] = []
