"""Searches: the proved hull of a linear system or a least-squares fit."""

from typing import TYPE_CHECKING

from affine.lazy import lazy_exports

__all__ = [
    "ExactHull",
    "Explanation",
    "Fit",
    "Hull",
    "Influence",
    "RankTest",
    "Unknown",
    "Verdict",
    "certify",
    "exact_hull",
    "fit",
    "hull",
    "lstsq",
    "polylinear_hull",
    "singular_value_test",
    "spectral_radius_test",
    "verify",
]

if TYPE_CHECKING:
    from pps.estimates.explain import Explanation, Influence
    from pps.exact.certificates.checker import Verdict, verify
    from pps.exact.certificates.writer import certify
    from pps.exact.hull import exact_hull
    from pps.exact.result import ExactHull
    from pps.least_squares.rank import RankTest, singular_value_test, spectral_radius_test
    from pps.least_squares.solve import lstsq
    from pps.regression.result import Fit
    from pps.regression.solve import fit
    from pps.result import Hull, Unknown
    from pps.solve import hull
    from pps.strategies.solutions.polylinear import polylinear_hull
else:
    __getattr__, __dir__ = lazy_exports(
        globals(),
        {
            "ExactHull": "pps.exact.result",
            "Explanation": "pps.estimates.explain",
            "Fit": "pps.regression.result",
            "Hull": "pps.result",
            "Influence": "pps.estimates.explain",
            "RankTest": "pps.least_squares.rank",
            "Unknown": "pps.result",
            "Verdict": "pps.exact.certificates.checker",
            "certify": "pps.exact.certificates.writer",
            "exact_hull": "pps.exact.hull",
            "fit": "pps.regression.solve",
            "hull": "pps.solve",
            "lstsq": "pps.least_squares.solve",
            "polylinear_hull": "pps.strategies.solutions.polylinear",
            "singular_value_test": "pps.least_squares.rank",
            "spectral_radius_test": "pps.least_squares.rank",
            "verify": "pps.exact.certificates.checker",
        },
    )
