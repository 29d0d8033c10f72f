"""Questions about matchings that have already been found."""
