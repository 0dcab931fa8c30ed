import pytest

from gauss import System


@pytest.mark.parametrize("text", [",u,v\nu,2,1\nv,1,3\n", "node,u,v\nV,1,3\nU,2,1\n"])
def test_a_square_table_with_the_same_labels_twice_lacks_b(text, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.warns(UserWarning, match='b seems to be missing.*the last column, "v", is read as the right-hand side'):
        assert System.load(tmp_path / "t.csv").shape == (2, 1)


@pytest.mark.filterwarnings("error")
def test_the_same_table_with_b_gets_no_note(tmp_path):
    (tmp_path / "t.csv").write_text(",u,v,b\nu,2,1,0\nv,1,3,1\n")
    assert System.load(tmp_path / "t.csv").shape == (2, 2)


def test_a_table_in_a_markdown_fence(tmp_path):
    (tmp_path / "t.csv").write_text("```csv\nu,b\n2,1\n```\n")
    system = System.load(tmp_path / "t.csv")
    assert (system.title, system.unknowns, system.shape) == ("", ("u",), (1, 1))
