"""The exceptions that tiehull raises on purpose."""


class TiehullError(Exception):
    """The base of every exception that tiehull raises on purpose."""


class InputError(TiehullError, ValueError):
    """Bad input. The message says where, what, and what to do."""


class FloatingPointModeError(TiehullError, ArithmeticError):
    """The processor does not round as the proofs assume."""


class UndecidedComparisonError(TiehullError, ValueError):
    """A comparison holds for some values of its operands and fails for others."""


class PivotError(TiehullError, ArithmeticError):
    """An elimination could not prove that a pivot is not zero. The matrix may still be regular."""
