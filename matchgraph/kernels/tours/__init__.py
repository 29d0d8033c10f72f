"""What the search for a shortest tour does on flat arrays."""
