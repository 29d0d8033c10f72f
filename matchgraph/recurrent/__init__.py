"""Matsiy's recurrent method: the cheapest matching of each size, from the one before."""
