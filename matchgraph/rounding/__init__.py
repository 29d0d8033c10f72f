"""Getting accurate answers out of doubles: by a smaller big M, and by refinement."""
