"""Problems and answers: what users hand in, checked once, and what they get back."""
