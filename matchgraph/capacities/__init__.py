"""Matching in which a vertex may take several partners."""
