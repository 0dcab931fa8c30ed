import gzip

import pytest

from gauss.written.files.market import matrix_at
from tests.paths import SAMPLES
from tiehull import InputError

SAMPLE = (SAMPLES / "spring.mtx").read_bytes()


@pytest.mark.parametrize(
    "data",
    [
        SAMPLE,
        gzip.compress(SAMPLE),
        b"\xef\xbb\xbf" + SAMPLE.replace(b"\n", b"\r\n"),
        SAMPLE.replace(b"2.5", b"0.25D+01 ").rstrip(),
        b"%%MatrixMarket matrix array real general\n2 2\n2.5\n-1\n-1\n1\n",
    ],
)
def test_the_sample_in_other_forms(data, tmp_path):
    (tmp_path / "K.MTX").write_bytes(data)
    matrix = matrix_at(str(tmp_path / "K.MTX"))
    assert (matrix.toarray() if hasattr(matrix, "toarray") else matrix).tolist() == [[2.5, -1], [-1, 1]]


@pytest.mark.parametrize(("old", "new"), [(b"2.5", b"2,5"), (b"2.5", b"2 5"), (b"2.5", b"2.5x"), (b"real", b"integer")])
def test_no_number_is_read_in_part(old, new, tmp_path):
    (tmp_path / "K.mtx").write_bytes(SAMPLE.replace(old, new))
    with pytest.raises(InputError, match=r"K\.mtx: line 4: .* is no entry"):
        matrix_at(tmp_path / "K.mtx")
