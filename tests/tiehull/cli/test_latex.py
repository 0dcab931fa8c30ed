import pytest
import sympy

from tiehull.cli.latex import Latex


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("x", "x"),
        ("x1", "x_{1}"),
        ("R_1", "R_{1}"),
        ("T_in", r"T_{\textit{in}}"),
        ("A[1,2]", "A_{1,2}"),
        ("A_1_2", "A_{1,2}"),
        ("Vabs", r"\textit{Vabs}"),
        ("Tavg", r"\textit{Tavg}"),
        ("_u", r"\textit{\_u}"),
        ("a__b", r"\textit{a\_\_b}"),
        ("α", r"\alpha"),
        ("Λ2", r"\Lambda_{2}"),
        ("pi", r"\textit{pi}"),
        ("Δp", r"\textit{$\Delta$p}"),
        ("Höhe", r"\textit{H\"{o}he}"),
        ("ж", r"\textit{$\langle$U+0436$\rangle$}"),
        ("50% & up", r"\textit{50\%\ \&\ up}"),
    ],
)
def test_a_name_is_no_markup(name, form):
    assert Latex([name]).names == {name: form}


def test_distinct_names_stay_distinct():
    names = ["R1", "R_1", "R01", "alpha", "α", "alpha1", "α_1", "A[1,2]", "A_1_2", "b1", "b[1]", "1", "Α", "A"]
    forms = Latex(names).names
    assert len(set(forms.values())) == len(names)
    assert (forms["R1"], forms["R_1"]) == (r"\textit{R1}", r"\textit{R\_1}")


def test_a_parameter_called_e_is_not_the_base_of_exp():
    e = sympy.Symbol("e")
    assert Latex(["e"]).doprint(sympy.exp(e)) == r"\mathrm{e}^{e}"


def test_the_command_sets_the_names_in_formulas_too(tiehull, problem):
    path = problem('unknowns = ["Vabs"]\nA = [["Rbar"]]\nb = ["α"]\n[parameters]\nRbar = [1, 2]\n"α" = [3, 4]')
    out = tiehull("exact", path, "--solution", "--latex").out
    assert r"\textit{Vabs} &= \frac{\alpha}{\textit{Rbar}}" in out
    assert r"\textit{Rbar} &\in \left[1, 2\right]" in out
