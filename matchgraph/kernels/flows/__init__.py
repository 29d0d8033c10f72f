"""Minimum-cost flow: the network simplex, cost scaling, and the pricing of unlisted edges."""
