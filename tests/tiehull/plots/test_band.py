import numpy as np
import pytest

from affine import InputError
from pps import fit
from tiehull import plots
from tiehull.cli import main


def test_the_band_is_the_range_of_the_fitted_value(ax):
    """With exact x, the fitted value is a weighted sum of the y, so its range is known."""
    x, y = np.array([0.0, 1, 3, 4, 7]), np.array([1.0, 2, 2, 5, 3])
    plots.fitted_band(fit({"x": x, "y": y}, degree=2, error="y=0.5"), ax=ax)
    boxes, band = ax.collections
    t, edge = band.get_paths()[0].vertices.T
    weights = np.vander(t, 3) @ np.linalg.pinv(np.vander(x, 3))
    assert np.abs(edge - weights @ y) == pytest.approx(0.5 * np.abs(weights).sum(axis=1), rel=0.03)
    assert boxes.get_paths()[2].get_extents().extents.tolist() == [3, 1.5, 3, 2.5]


def test_other_predictors_are_held_at_their_means(ax):
    result = fit({"u": [0, 4, 0, 4], "v": [1, 2, 3, 5], "y": [2, 44, 6, 50]}, error="y=1")  # y = 10 u + 2 v
    dots, curve = plots.fitted_band(result, "v", ax=ax).lines
    assert dots.get_ydata() == pytest.approx([22, 24, 26, 30]) and curve.get_ydata()[-1] == pytest.approx(30)
    with pytest.raises(InputError, match='unknown predictor "w"; the predictors are u, v'):
        plots.fitted_band(result, "w", ax=ax)


def test_no_band_is_explained(ax):
    plots.fitted_band(fit({"x": ["[0, 2]", "[1, 3]", "[1, 5]"], "y": [1, 2, 3]}), ax=ax)
    assert len(ax.collections) == 1 and "collinear" in ax.texts[0].get_text()


def test_the_command(tmp_path):
    (tmp_path / "t.csv").write_text("x,y\n1,2\n2,4\n4,5\n")
    words = ["plot", str(tmp_path / "t.csv"), "--error", "1%", "-o", str(tmp_path / "fit.svg")]
    assert main(words) == 2 and main([*words, "--kind", "fit"]) == 0 and "y on x" in (tmp_path / "fit.svg").read_text()


def test_the_residuals_are_drawn_below(ax):
    plots.fitted_band(fit({"x": [0, 1, 2], "y": [0, 4, 2]}, error="y=0.5"), ax=ax, residuals=True)
    assert ax.figure.axes[1].lines[0].get_ydata() == pytest.approx([-1, 2, -1])  # from the line 1 + x


@pytest.mark.parametrize("words", [[], ["--response", "y"], ["--error", "y=dy"]])
def test_a_tornado_of_a_fit_ranks_its_rows(words, tmp_path):
    (tmp_path / "t.csv").write_text("x,y,dy\n1,2,0.1\n2,4,0.1\n4,5,0.3\n")
    out = tmp_path / "t.svg"
    assert main(["plot", str(tmp_path / "t.csv"), "--kind", "tornado", *words, "-o", str(out)]) == 0
    assert "y[row 4]" in out.read_text() and "change of x" in out.read_text()
