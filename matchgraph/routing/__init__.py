"""Cycle covers and tours: matchings of each node to its successor."""
