"""Solving again after a small change, from the potentials of the last solve."""
