"""The stated limits on input. Those on the digits and the exponent of one number are in affine.decimals."""

FORMAT = 1  # of the problem files that this version reads
MAX_FILE_BYTES = 64 * 2**20
MAX_UNKNOWNS = 5_000
MAX_SPARSE_UNKNOWNS = 1_000_000  # for the energy bound
LEAST_SPARSE = 1_200  # unknowns from which a sparse system is kept so. The general search takes seconds below that.
MAX_ENTRIES = 30_000_000  # equations times unknowns
MAX_COLUMNS = 16_384  # of a table, as in a spreadsheet
MAX_TEXT = 100_000  # characters of one expression
MAX_DEPTH = 40  # of brackets, calls and powers inside each other
MAX_POWER = 1_000
MAX_EXP = 10_000  # of the argument of exp, which real powers go through as well
MAX_BITS = 30_000  # of the numerator and the denominator of a number that an expression works out
