site_name: tiehull
site_description: The proved hull of linear systems and least-squares fits whose data are tied intervals
strict: true
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Tutorial: index.md
  - Glossary: glossary.md
  - How to:
      - A circuit: how-to/circuit.md
      - A truss: how-to/truss.md
      - A regression: how-to/regression.md
      - An input-output table: how-to/input-output.md
      - A Markov chain: how-to/markov.md
      - Outputs and complex systems: how-to/outputs.md
      - Pass or fail: how-to/check.md
      - Quantities: how-to/quantities.md
      - Closed forms: how-to/exact.md
      - Rankings and pictures: how-to/pictures.md
      - Frequencies, determinants, tolerable sets: how-to/frequencies.md
      - Regularity, membership, inverse: how-to/questions.md
      - Hard and large problems: how-to/large.md
      - Finite elements and large meshes: how-to/structures.md
  - How it works:
      - The search: explanation/search.md
      - The arithmetic: explanation/arithmetic.md
      - Least squares: explanation/least-squares.md
      - Splitting the solution set: explanation/pss.md
      - The energy bound: explanation/energy.md
  - Reference:
      - Problem files: reference/files.md
      - Numbers and expressions: reference/expressions.md
      - CSV and xlsx tables: reference/tables.md
      - SPICE netlists: reference/netlists.md
      - The command: reference/command.md
      - Python: reference/api.md
      - Values from Python: reference/values.md
      - Methods: reference/methods.md
      - Certificates: reference/certificates.md
  - The papers, reproduced: reproduce.md
  - Benchmarks: benchmarks.md
  - Contributing: contributing.md
