import pytest

from pps.least_squares import plan


@pytest.fixture
def rows_only(monkeypatch):
    """Keeps the extended system from closing what the search of the rows leaves open."""
    for name in ("_SMALL", "_MODERATE", "MOST_EXTENDED"):
        monkeypatch.setattr(plan, name, 0)
