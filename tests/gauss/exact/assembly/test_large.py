from fractions import Fraction as F

import numpy as np
import pytest
from scipy import io, sparse

from gauss.exact.assembly import build, large
from gauss.exact.members import instance
from gauss.exact.sparse import SparseFamily
from gauss.exact.system import family_of
from tiehull import InputError, System, enclose

PARAMETERS = {"k": "2 ± 5%", "R": "[1, 3]", "g": "2*k + R", "one": 1, "z": "[-1, 1]"}
VALUES = ["k", "-k", "0.36*k", "-1/R", "2.5e-3 / R", "3*g", "2*one", "0*k", "k*R", "[1, 2]", 0.1, 7, "0.1", "2*z"]


@pytest.fixture
def both(monkeypatch):
    """Checks that a system is the same whether it is kept sparse or not."""

    def check(make):
        dense = make()
        with monkeypatch.context() as patch:
            patch.setattr(large, "LEAST_SPARSE", 1)
            patch.setattr(build, "LEAST_SPARSE", 1)
            kept = make()
        assert isinstance(kept._family, SparseFamily) and not isinstance(dense._family, SparseFamily)
        families = family_of(kept), family_of(dense)
        ranges, others = ({name: (F(f.lo[k]), F(f.hi[k])) for k, name in enumerate(f.names)} for f in families)
        assert ranges == others
        point = {name: lo + (hi - lo) / k for k, (name, (lo, hi)) in enumerate(ranges.items(), 2)}
        one, other = (instance(f, [point[name] for name in f.names]) for f in families)
        assert (one == other).all()

    return check


def test_a_list_of_places_means_the_same_in_bulk(both):
    A = [{"row": t % 3 + 1, "column": t // 3 % 3 + 1, "value": value} for t, value in enumerate(VALUES)]
    A.append({"row": 1, "column": 1, "value": "-k"})
    outputs = {"d": "x1 - x2/3 + 1", "f": "(1 ± 0.1)*x3/R"}
    both(lambda: System(A, ["5/R", "[0, 1]", 0], shape=[3, 3], parameters=PARAMETERS, outputs=outputs))


def test_equations_mean_the_same(both):
    equations = ["(u - v)/R + k*u = 5", "(v - u)/R + (1 ± 0.1)*v = z"]
    both(lambda: System(equations=equations, unknowns=["u", "v"], parameters=PARAMETERS))


def test_a_sparse_matrix_may_be_complex():
    A = sparse.coo_matrix(([0.1 + 2j, 3, 1j, 0.5], ([0, 1, 1, 1], [0, 1, 0, 0])))
    one, other = (family_of(System(matrix, [1, 2j])) for matrix in (A, A.toarray()))
    assert (instance(one, []) == instance(other, [])).all()


def test_sparse_matrices_and_their_files_mean_the_same(both, tmp_path):
    K = sparse.coo_matrix(([0.1, 0.2, 2.0, -1.0], ([0, 0, 1, 1], [0, 0, 1, 0])))
    io.mmwrite(tmp_path / "K.mtx", K)
    both(lambda: System(K, np.array([1.0, 0.3])))
    terms = {"A_terms": {"g": K, "k": tmp_path / "K.mtx"}, "b_terms": {"z": [0, 0.5]}}
    both(lambda: System.from_matrices(str(tmp_path / "K.mtx"), [1, 2], parameters=PARAMETERS, **terms))
    with pytest.raises(InputError, match=r"holds one matrix; give its path to System\.from_matrices"):
        System.load(tmp_path / "K.mtx")
    (tmp_path / "K.mtx").write_text("1 2 3")
    with pytest.raises(InputError, match=r"K\.mtx: not a valid Matrix Market file"):
        System.from_matrices(tmp_path / "K.mtx", [1, 2], parameters={})
    with pytest.raises(InputError, match=r"absent\.mtx: cannot be read"):
        System.from_matrices(tmp_path / "absent.mtx", [1, 2], parameters={})


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ({"row": 6001, "column": 1, "value": "k"}, 'A: item 2: its row is "6001"'),
        ({"row": 2, "column": 1, "value": "2*q"}, r'A\[2,1\]: unknown name "q"'),
        ({"row": 2, "column": 1, "value": "1/z"}, r"A\[2,1\]"),
        ({"row": 2, "column": 1, "value": float("nan")}, r"A\[2,1\]"),
    ],
)
def test_a_faulty_item_is_named(item, message):
    with pytest.raises(InputError, match=message):
        System([{"row": 1, "column": 1, "value": "k"}, item], [0] * 6000, shape=[6000, 6000], parameters=PARAMETERS)


def test_dense_methods_keep_their_limit():
    with pytest.raises(InputError, match="6,000 unknowns, past the limit of 5,000"):
        enclose(System(sparse.identity(6000), np.ones(6000)))
