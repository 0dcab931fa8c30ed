"""The tolerable set, which is a polytope: HiGHS finds its extremes, and exact arithmetic proves them from the duals."""
