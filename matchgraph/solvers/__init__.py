"""The public solvers, each an outline from the user's problem to a proved answer."""
