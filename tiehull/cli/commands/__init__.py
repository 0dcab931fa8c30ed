"""The commands, one module each, imported only when called.

A module has `EXAMPLES`, the end of its help; `configure(parser)`, which adds its arguments; and `run(arguments)`, which
returns the exit code and may raise any TiehullError. It imports the compiler only inside `run`.
"""

COMMANDS = {
    "solve": "the hull: the least and the greatest value of each unknown",
    "check": "pass or fail: whether requirements hold for all parameter values, and by what margin",
    "enclose": "one quick box around all solutions, in general wider than the hull",
    "lstsq": "the hull of the least-squares solutions of a problem file",
    "compare": "every method that applies, side by side, with the ties and without",
    "fit": "the hull of the coefficients of a regression, from a table of uncertain data",
    "eigen": "the range of each eigenvalue of a symmetric matrix; with a matrix M, the natural frequencies",
    "determinant": "the range of the determinant",
    "tolerable": "the hull of the x that keep A x inside b for all parameter values, and the one with most room",
    "reproduce": "the examples and tables of the five papers, recomputed beside the published figures",
    "exact": "the hull in closed form, to any number of digits; or the solution as formulas",
    "verify": "replay a certificate from solve or lstsq, in exact arithmetic",
    "plot": "a picture: the solution set, the search's progress, what matters most, a fit",
}
