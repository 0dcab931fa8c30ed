"""A linear system whose data are tied intervals."""

from __future__ import annotations

import contextlib
import copy
import gc
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from affine.errors import InputError
from affine.operands import shown
from gauss.common.limits import FORMAT, MAX_UNKNOWNS
from gauss.common.messages import at, count, option, shape_text
from gauss.exact.assembly import arrays, build, elements, large, matrices
from gauss.exact.assembly.fixed_point import fixed_point_form
from gauss.exact.assembly.grid import grid_of
from gauss.exact.assembly.labels import Captions, Labels
from gauss.exact.assembly.mass import named_for_mass, with_mass, zeros_for
from gauss.exact.assembly.outputs import add_outputs, listed_outputs
from gauss.exact.assembly.ties import tie_names
from gauss.exact.assembly.untie import untied
from gauss.exact.family import Family
from gauss.exact.objectives import Catalogue, Objective, plain
from gauss.exact.sparse import SparseFamily
from gauss.written.circuits import is_netlist
from gauss.written.expressions.comparisons import requirement_texts
from gauss.written.values.containers import is_matrix, mapping_of, sympy_parts, unpacked
from gauss.written.values.parameters import Parameters

Ties = str | Sequence[str] | None
Outputs = Mapping[Any, Any] | Sequence[Any] | str | None


class System:
    """A(p) x = b(p), with the parameters p in a box. It is immutable. Bad input raises affine.InputError.

    An entry is a number, an interval or an expression in the named `parameters`: `2`, `"0.1"`, `"[1, 2]"`, `(1, 2)`,
    `"5 ± 1%"`, `"1/R1 + 1/R2"`, an Interval, a Quantity or a SymPy expression. Quantities keep their ties.
    Text is an exact decimal and a float is its binary value. Each interval written in an entry is a parameter of its
    own, until `ties` joins it to others: one or several of "symmetric", "skew", "persymmetric", "hankel", "toeplitz"
    and "circulant".

    `A` is a list of rows, or, with `shape`, a list of {"row", "column", "value"}, counted from 1, in which repeated
    places add up. `equations` in the `unknowns` can take the place of `A` and `b`. `outputs` maps names to expressions
    in the unknowns and the parameters; results list them after the unknowns.

    `M` is a second matrix, written like `A`, for the eigenvalues of A u = lambda M u. Eigenvalues and the determinant
    need no `b`.

    `require` lists comparisons such as "abs(x1) <= 2", which only `check` reads.

    An entry may be complex, as `2j` or `"R + 1j*w*L"`. The system is then the real one of twice the size, whose
    unknowns are re(x1), im(x1), re(x2) and so on. Parameters are real.

    The rows and columns of pandas objects are paired by their labels, and those of the columns name the unknowns.
    `source`, `notes` and `format` are there so that every key of a problem file is an argument; the first two are for
    the reader of your code.
    """

    __slots__ = ("_captions", "_catalogue", "_family", "_mass", "_require", "_tied", "_title", "_unsolvable")

    def __init__(
        self,
        A: Any = None,
        b: Any = None,
        ties: Ties = None,
        parameters: Mapping[Any, Any] | None = None,
        unknowns: Sequence[Any] | None = None,
        *,
        M: Any = None,
        equations: Sequence[Any] | None = None,
        outputs: Mapping[Any, Any] | None = None,
        require: Iterable[str] | str | None = None,
        shape: Sequence[int] | None = None,
        title: str = "",
        source: str = "",
        notes: str = "",
        format: int = FORMAT,
    ) -> None:
        if shown(format) not in (shown(FORMAT), shown(float(FORMAT))):
            raise InputError(f"format: this version reads format {FORMAT}, not {shown(format)}")
        kinds = _ties(ties)
        parameters = mapping_of(parameters, "parameters")
        outputs = mapping_of(outputs, "outputs")
        _check_symbols(A, b, M, parameters, unknowns, equations, outputs)
        labels = Labels(unknowns, kinds)
        A = labels.matrix(A, "A")
        M = None if M is None else labels.matrix(M, "M")
        lacks_b = b is None and equations is None
        b = zeros_for(A, shape) if lacks_b else labels.rows.along(b, "b")
        unknowns = labels.unknowns(parameters, outputs)
        if equations is not None:
            if A is not None or b is not None or shape is not None:
                raise InputError("give either A and b or equations, not both")
            if M is not None:
                raise InputError("M: it goes with A, not with equations")
            if kinds:
                raise InputError("ties: named ties need A and b; in equations, use one parameter in several places")
            built = build.from_equations(unpacked(equations), parameters, unknowns)
        elif _is_empty(parameters) and shape is None and (bounds := _bounds(A, b)):
            family = arrays.from_bounds(*bounds, kinds)
            built = family, Catalogue(build.unknown_names(unknowns, family.shape[1]))
        elif not kinds and large.is_large(A, shape):
            built = large.from_large(A, b, shape, parameters, unknowns)
        else:
            built = build.from_grid(grid_of(A, b, shape, tied=bool(kinds)), kinds, parameters, unknowns)
        self._become(built, outputs, title, labels.captions)
        self._require = requirement_texts(require)
        if M is not None:
            self._mass: Family | None = with_mass(A, M, shape, kinds, parameters)
        if lacks_b:
            self._unsolvable = "b is missing; give A and b, or unknowns and equations"

    def _become(self, built: build.Built, outputs: Any, title: str, captions: Captions) -> System:
        if not _is_empty(outputs):
            if not isinstance(outputs, Mapping):
                raise InputError('outputs: give a table of names and expressions, such as Vout = "Va - Vb"')
            built, _ = _added(built, outputs, "outputs")
        self._family, self._catalogue = built
        self._title = title
        self._require = ()
        self._mass = None
        self._unsolvable = ""  # why it has no solutions to speak of, if it has none
        self._captions = captions
        self._tied: System | None = None  # of an untied system: the one that it was made from
        return self

    @staticmethod
    def load(
        path: str | os.PathLike[str],
        *,
        ties: Ties = None,
        sheet: str | None = None,
        decimal: str | None = None,
        error: Any = None,
        fixed_point: bool = False,
        needs_b: bool = True,
        frequency: Any = None,
        tolerance: Mapping[str, str] | Sequence[str] | str | None = None,
        nominal: bool = False,
        dialect: str | None = None,
        include: Sequence[str | os.PathLike[str]] | str | os.PathLike[str] | None = None,
    ) -> System:
        """Read a TOML or JSON problem file, a table whose last column is b, or a netlist. "-" is standard input.

        `ties`, if given, takes the place of the file's; `ties=[]` drops them. `sheet` names a sheet of a workbook.
        `decimal` is the decimal mark, "." or ",", for a file whose numbers do not show it.
        `error` widens each entry or parameter that is a plain number: 0.05, "3%", "rounded", a sum such as "0.002+1%",
        or a mapping such as {"A": "3%", "b": 0}. With `fixed_point`, A and b are those of x = A x + b.
        Without `needs_b`, a square table is all A, as eigenvalues and the determinant take it.

        The others are for a netlist. It is read for DC, or for AC at a `frequency` such as "1k" or over a band such as
        "[10, 900]". `tolerance` is as {"R*": "1%"}, and later ones win. `nominal` fixes every part. `dialect` is
        "ngspice", "ltspice", "pspice" or "xyce". `include` names folders, besides its own, from which it may include.
        """
        from gauss.exact.netlists import check_options, circuit_system
        from gauss.written.files.plain_numbers import widened
        from gauss.written.files.problem import read_problem
        from gauss.written.files.source import label_of

        reading: dict[str, Any] = {"frequency": frequency, "tolerance": tolerance, "nominal": nominal}
        reading |= {"dialect": dialect, "include": include}
        with at(label_of(path)), _collector_paused():
            others = {"ties": ties, "sheet": sheet, "decimal": decimal, "error": error, "fixed_point": fixed_point}
            check_options(path, reading, others)
            if is_netlist(path):
                from gauss.written.circuits.circuit import Circuit

                return circuit_system(Circuit(path, **reading))
            problem = widened(read_problem(path, sheet, decimal, fixed_point, needs_b), error)
            problem |= {} if ties is None else {"ties": ties}
            return _fixed_point(problem) if fixed_point else System(**problem)

    @staticmethod
    def from_bounds(
        A_lo: Any,
        A_hi: Any,
        b_lo: Any,
        b_hi: Any,
        ties: Ties = None,
        unknowns: Sequence[str] | None = None,
        *,
        outputs: Mapping[Any, Any] | None = None,
    ) -> System:
        """The system whose entries lie between those of two arrays."""
        kinds = _ties(ties)
        outputs = mapping_of(outputs, "outputs")
        _check_symbols(unknowns, outputs)
        labels = Labels(unknowns, kinds)
        A = labels.matrix(A_lo, "A_lo"), labels.matrix(A_hi, "A_hi")
        b = labels.rows.along(b_lo, "b_lo"), labels.rows.along(b_hi, "b_hi")
        family = arrays.from_bounds(*A, *b, kinds)
        catalogue = Catalogue(build.unknown_names(labels.unknowns(outputs), family.shape[1]))
        return object.__new__(System)._become((family, catalogue), outputs, "", labels.captions)

    @staticmethod
    def from_matrices(
        A0: Any,
        b0: Any,
        *,
        parameters: Mapping[Any, Any],
        A_terms: Mapping[Any, Any] | None = None,
        b_terms: Mapping[Any, Any] | None = None,
        unknowns: Sequence[str] | None = None,
        outputs: Mapping[Any, Any] | None = None,
    ) -> System:
        """(A0 + sum of p * A_terms[p]) x = b0 + sum of p * b_terms[p], from NumPy arrays or SciPy sparse matrices.

        The path of a Matrix Market file can stand for any of them.
        """
        from gauss.written.files.market import matrix_at

        parameters = mapping_of(parameters, "parameters")
        outputs = mapping_of(outputs, "outputs")
        _check_symbols(parameters, A_terms, b_terms, unknowns, outputs)
        labels = Labels(unknowns, ())
        A0 = labels.matrix(matrix_at(A0), "A0")
        b0 = labels.rows.along(matrix_at(b0), "b0")
        if isinstance(A_terms, Mapping):
            A_terms = {key: labels.matrix(matrix_at(term), f"A_terms[{shown(key)}]") for key, term in A_terms.items()}
        if isinstance(b_terms, Mapping):
            b_terms = {
                key: labels.rows.along(matrix_at(term), f"b_terms[{shown(key)}]") for key, term in b_terms.items()
            }
        unknowns = labels.unknowns(parameters, outputs)
        built = matrices.from_matrices(A0, b0, A_terms, b_terms, parameters, unknowns)
        return object.__new__(System)._become(built, outputs, "", labels.captions)

    @staticmethod
    def from_elements(
        dofs: Any,
        matrices: Any,
        b: Any,
        *,
        factors: Any,
        fixed: Any = (),
        parameters: Mapping[Any, Any] | None = None,
        b_terms: Mapping[Any, Any] | None = None,
        unknowns: Sequence[str] | None = None,
        outputs: Mapping[Any, Any] | None = None,
    ) -> System:
        """The sum of factors[e] * matrices[e] over the finite elements e, each placed at the rows and columns dofs[e].

        Degrees of freedom count from 0, so that number i is the unknown x(i+1). The `fixed` ones are held at zero.
        One matrix can stand for all. `b` has an entry for each degree of freedom; `b_terms` are as in `from_matrices`.

        factors: one range, such as "1 ± 5%", over which each element varies on its own; a pair of ends for each
            element; or a text for each, such as the name of its group among the `parameters`.
        """
        parameters = mapping_of(parameters, "parameters")
        outputs = mapping_of(outputs, "outputs")
        _check_symbols(parameters, b_terms, unknowns, outputs)
        built = elements.from_elements(dofs, matrices, b, factors, fixed, parameters, b_terms, unknowns)
        return object.__new__(System)._become(built, outputs, "", Captions())

    @property
    def title(self) -> str:
        """Free text, empty if none was given."""
        return self._title

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of equations and of unknowns, outputs left out."""
        m, n = self._family.shape
        return m - self._catalogue.rows, n - self._catalogue.rows

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of the unknowns."""
        return self._catalogue.unknowns

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the outputs."""
        return tuple(self._catalogue.outputs)

    @property
    def require(self) -> tuple[str, ...]:
        """The requirements that `check` decides."""
        return self._require

    @property
    def parameters(self) -> Sequence[str]:
        """The names of the parameters: the named ones, then those of the entries, such as "A[1,2]"."""
        return self._family.names

    def untied(self) -> System:
        """The system in which every entry varies on its own, over the values that it has here."""
        m, n = self.shape if is_complex(self) else (0, 0)
        system = with_family(self, untied(family_of(with_some_b(self)), (m // 2, n // 2)))
        system._mass = self._mass and named_for_mass(untied(self._mass))
        system._tied = self._tied or self
        return system

    def __repr__(self) -> str:
        m, n = self.shape
        counts = [count(m, "equation"), count(n, "unknown"), count(len(self.parameters), "parameter")]
        return f"<System: {', '.join(counts + [count(len(self.outputs), 'output')] * bool(self.outputs))}>"


def as_system(
    system: Any, b: Any, ties: Ties, parameters: Mapping[Any, Any] | None, *, matrix_alone: bool = False
) -> System:
    """What a question is asked of: a System, or the A and b of one. With `matrix_alone`, b plays no part."""
    if isinstance(system, System):
        for name, value in (("b", b), ("ties", ties), ("parameters", parameters)):
            if value is not None:
                raise InputError(f"{name}: a System has its own; give either a System, or its parts")
        return with_some_b(system) if matrix_alone else system
    if b is None:
        if not is_matrix(system):
            family_of(system)  # which refuses it
        if not matrix_alone:
            raise InputError("b is missing; give A and b, or a tiehull.System")
        b = np.zeros(system.shape[0] if hasattr(system, "tocoo") else len(unpacked(system)))
    return System(system, b, ties, parameters)


def is_linearised(system: System) -> bool:
    """Whether a Quantity in it holds the error of a nonlinear step, so that it has members which no inputs give."""
    return system._family.sources.linearised


def family_of(system: System) -> Family:
    """The exact form. With k = output_rows(system), its last k unknowns are outputs, which its last k rows define.

    Such a row reads y - c'x = d, where x may take in earlier outputs. No other row holds an output.
    """
    family = held_family(system)
    return family.dense if isinstance(family, SparseFamily) else family


def sparse_family_of(system: System) -> SparseFamily:
    """The same, in a form that a system of any size has."""
    family = held_family(system)
    return family if isinstance(family, SparseFamily) else SparseFamily.of(family)


def fits_dense(system: System) -> bool:
    """Whether it is small enough for `family_of`."""
    return held_family(system).shape[1] <= MAX_UNKNOWNS


def held_family(system: System) -> Family | SparseFamily:
    """The same, in whichever of the two forms it was built."""
    if not isinstance(system, System):
        raise InputError(f"expected a tiehull.System, not {type(system).__name__}; make one with System or System.load")
    if system._unsolvable:
        raise InputError(system._unsolvable)
    return system._family


def mass_family_of(system: System) -> Family | None:
    """The exact form of the rows of A, and then those of M, with zeros for b. None if there is no M."""
    return system._mass


def with_some_b(system: System) -> System:
    """For a question about the matrix alone: a copy that has zeros for b, if it had none."""
    system = copy.copy(system)
    system._unsolvable = ""
    return system


def parameters_read(system: System) -> Parameters:
    """A reader of expressions that knows the system's named parameters, and none of its unknowns."""
    return (system._catalogue.parameters or Parameters(None)).renewed()


def part_of(system: System, family: Family) -> System:
    """The system of a part of its exact form, with all of its unknowns and none of its outputs."""
    return system_of(family, system.unknowns, title=system.title, captions=system._captions)


def names_of(system: System) -> tuple[str, ...]:
    """A name for each unknown of the exact form: the unknowns, then the linear outputs, hidden ones among them."""
    return system._catalogue.names


def output_rows(system: System) -> int:
    """The number of rows of the exact form that define linear outputs, hidden ones among them."""
    return system._catalogue.rows


def is_complex(system: System) -> bool:
    """Whether it is the real form of a complex system. Places 2j and 2j + 1 then hold the parts of unknown j."""
    return bool(system._catalogue.complex_unknowns)


def objectives_of(system: System, unknowns: Iterable[str] | str | None = None) -> dict[str, Objective]:
    """The unknowns and outputs with these names, in the system's order. A complex one gives both its parts."""
    held_family(system)  # refuses anything but a System
    return system._catalogue.objectives(unknowns)


def places_of(system: System, unknowns: Iterable[str] | str | None, method: str) -> dict[str, int]:
    """As `objectives_of`, for a method that takes no formula."""
    return plain(objectives_of(system, unknowns), method)


def with_outputs(system: System, outputs: Outputs, place: str = "outputs") -> tuple[System, dict[str, Objective]]:
    """The system with further outputs, and their objectives, in order. The old places keep their numbers.

    Give a mapping from names to expressions, or texts "EXPR" and "NAME=EXPR". `place` stands before any complaint.
    """
    if system._tied:  # only that one has the parameters under their names
        tied, added = with_outputs(system._tied, outputs, place)
        return tied.untied(), added
    _check_symbols(outputs)
    longer = copy.copy(system)
    (longer._family, longer._catalogue), added = _added((system._family, system._catalogue), outputs, place)
    return longer, added


def asked(
    system: System, unknowns: Iterable[str] | str | None, outputs: Outputs
) -> tuple[System, dict[str, Objective]]:
    """What a search is to bound, in a system that has it: any further outputs, in order, and then these unknowns."""
    if _is_empty(outputs) and not isinstance(outputs, str):
        return system, objectives_of(system, unknowns)
    system, added = with_outputs(system, outputs)
    return system, added if unknowns is None else added | objectives_of(system, unknowns)


def with_conventions(
    system: System, spelling: Callable[[str], str] | None = None, listed: Iterable[str] | None = None
) -> System:
    """A copy in which `spelling` rewrites the text of each later output, and the `listed` are bounded by default."""
    system = copy.copy(system)
    system._catalogue = replace(system._catalogue, spelling=spelling, listed=None if listed is None else tuple(listed))
    return system


def with_family(system: System, family: Family | SparseFamily) -> System:
    """The system with another exact form, which has the same places."""
    system = copy.copy(system)
    system._family = family
    return system


def caption_of(system: System, parameter: str) -> str:
    """The name of a parameter for people: "A[top,load]" for "A[1,2]", if A had those labels."""
    return system._captions.of(parameter)


def system_of(
    family: Family, names: Sequence[str], outputs: int = 0, title: str = "", captions: Captions | None = None
) -> System:
    """The system with this exact form, whose last `outputs` unknowns are outputs."""
    n = len(names) - outputs
    catalogue = Catalogue(tuple(names), outputs, {name: n + k for k, name in enumerate(names[n:])})
    return object.__new__(System)._become((family, catalogue), None, title, captions or Captions())


def _fixed_point(problem: dict[str, Any]) -> System:
    """Row i belongs to unknown i, so both take its name."""
    if "equations" in problem:
        raise InputError(f"{option('fixed_point', True)} needs A and b; equations are read as they are written")
    if "M" in problem:
        raise InputError(f"M: it does not go with {option('fixed_point', True)}")
    system = System(**problem)
    m, n = system.shape
    if m != n:
        raise InputError(f"x = A x + b needs a square A, but it has {shape_text(m, n)}")
    system = with_family(system, fixed_point_form(family_of(system), n))
    if names := tuple(problem.get("unknowns") or ()):
        system._captions = Captions(names, names)
    return system


def _added(built: build.Built, outputs: Outputs, place: str) -> tuple[build.Built, dict[str, Objective]]:
    with at(place):
        listed = listed_outputs(outputs)
    return add_outputs(built, listed, place)


def _ties(ties: Ties) -> tuple[str, ...]:
    with at("ties"):
        return tie_names(ties)


def _is_empty(table: Any) -> bool:
    return table is None or (isinstance(table, Sized) and not len(table))


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """A large file makes millions of objects, and no garbage. Searching them for cycles nearly doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _check_symbols(*given: Any) -> None:
    if "sympy" in sys.modules:
        from gauss.written.expressions.symbolic import check_symbols

        check_symbols(sympy_parts(given))


def _bounds(A: Any, b: Any) -> tuple[Any, Any, Any, Any] | None:
    """The bounds in well-formed arrays of floats, which hold points, or pairs of ends along one more axis."""
    if not all(
        type(array) is np.ndarray and array.dtype.kind in "fiu" and np.isfinite(array).all() for array in (A, b)
    ):
        return None
    if A.ndim < 2 or A.shape[2:] not in ((), (2,)) or b.shape not in ((len(A),), (len(A), 2)):
        return None
    A_lo, A_hi = (A, A) if A.ndim == 2 else (A[..., 0], A[..., 1])
    b_lo, b_hi = (b, b) if b.ndim == 1 else b.T
    return A_lo, A_hi, b_lo, b_hi
