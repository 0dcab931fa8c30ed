from affine.kernels.cache import _source, source_digest


def test_the_key_changes_with_a_callee_at_any_remove(tmp_path):
    def digest():
        _source.cache_clear()
        source_digest.cache_clear()
        return source_digest("pps.top", tmp_path)

    for package in ("affine", "gauss", "pps"):
        (tmp_path / package).mkdir()
    (tmp_path / "pps/top.py").write_text("from gauss.middle import (\n    f,\n)\n")
    (tmp_path / "gauss/middle.py").write_text("from affine import bottom\n")
    (tmp_path / "affine/bottom.py").write_text("X = 1\n")
    before = digest()
    (tmp_path / "affine/unrelated.py").write_text("X = 2\n")
    assert digest() == before
    (tmp_path / "affine/bottom.py").write_text("X = 2\n")
    assert digest() != before
