"""One converter for each kind of Python input, and the arguments that go with a problem."""
