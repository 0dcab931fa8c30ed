import pytest


class _SameProcess:
    """Stands in for the second process, whose start would take most of each test's time."""

    context = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def prepare(self):
        pass

    def run(self, _, function, *arguments):
        return [None, *function(self.context, *arguments)][-1], True


@pytest.fixture
def same_process(monkeypatch):
    for module in ("hull", "formulas"):
        monkeypatch.setattr(f"pps.exact.{module}.Algebra", _SameProcess)
