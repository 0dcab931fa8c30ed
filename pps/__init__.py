"""Searches: the proved hull of a linear system or a least-squares fit.

Each layer imports only those before it: `findings` and `transforms`; `report` and `estimates`; `result`; `options`;
`run`; its `strategies` and `proofs`; and what users call: `solve`, `polylinear` and `questions`; `least_squares`;
`requirements`; `regression` and `exact`.
"""

from typing import TYPE_CHECKING

from affine.lazy import lazy_exports

if TYPE_CHECKING:
    from pps.estimates.explain import Explanation as Explanation
    from pps.estimates.explain import Influence as Influence
    from pps.exact.certificates.checker import verify as verify
    from pps.exact.certificates.requirements import certify_check as certify_check
    from pps.exact.certificates.verdict import Verdict as Verdict
    from pps.exact.certificates.writer import certify as certify
    from pps.exact.hull import exact_hull as exact_hull
    from pps.exact.result import ExactHull as ExactHull
    from pps.findings import Unknown as Unknown
    from pps.least_squares.rank import RankTest as RankTest
    from pps.least_squares.rank import singular_value_test as singular_value_test
    from pps.least_squares.rank import spectral_radius_test as spectral_radius_test
    from pps.least_squares.solve import lstsq as lstsq
    from pps.polylinear import polylinear_hull as polylinear_hull
    from pps.questions.matrix import determinant as determinant
    from pps.questions.matrix import eigenvalues as eigenvalues
    from pps.questions.tolerable import tolerable as tolerable
    from pps.regression.result import Fit as Fit
    from pps.regression.solve import fit as fit
    from pps.requirements.result import Check as Check
    from pps.requirements.result import Requirement as Requirement
    from pps.requirements.solve import check as check
    from pps.result import Hull as Hull
    from pps.solve import hull as hull
else:
    __all__, __getattr__, __dir__ = lazy_exports(globals())
