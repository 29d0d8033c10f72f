"""Algorithms on flat arrays, which know rows and columns but no labels.

Each kernel is a plain Python function; `runner` decides whether numba compiles it. Kernels
allocate nothing, and the long ones stop after a budget of work, to be called again.
"""
