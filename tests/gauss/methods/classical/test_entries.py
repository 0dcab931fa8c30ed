from gauss import System
from gauss.exact.system import family_of
from gauss.methods.classical.entries import Entries


def test_a_tall_matrix_is_scaled_by_its_own_columns():
    scaled = Entries(family_of(System([[1], [2], [4]], [2**20, 2**21, 2**22]))).scaled()
    assert scaled.hi.tolist() == [[0.5, 0.5]] * 3
