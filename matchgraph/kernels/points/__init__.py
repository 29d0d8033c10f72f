"""Edges that are computed from coordinates, and the k-d tree that finds the few that matter."""
