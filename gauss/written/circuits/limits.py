"""The stated limits on a netlist. Each is passed within seconds by one that explodes."""

MAX_STATEMENTS = 200_000  # with includes pasted in
MAX_PARTS = 50_000  # with subcircuits copied in
MAX_OPERATIONS = 50_000  # in working out formulas
MAX_NESTING = 120  # of operations, parameters and functions inside each other
