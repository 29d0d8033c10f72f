"""Solvers: from a checked problem, through the kernels, to a proved answer."""
