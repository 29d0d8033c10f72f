"""Rules for an allocation: what users state, and the same by position. Nothing here solves."""
