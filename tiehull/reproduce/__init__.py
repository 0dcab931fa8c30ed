"""The numerical examples and tables of the five papers, recomputed.

A paper is a module with its `SOURCE`, and `parts(full)`, which yields its examples and tables as they are done.
"""

__all__: list[str] = []

PAPERS = ("akhmerov", "hladik", "shary-pps", "shary-pss", "shary-moradi")
