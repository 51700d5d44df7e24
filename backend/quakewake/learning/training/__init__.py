"""Training: examples from a corpus, the fitting of the networks, and the folder they ship in."""
