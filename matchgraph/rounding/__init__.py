"""The one rule for rounding, and the refinement of an answer that it does not believe."""
