"""Training, evaluating and checking detectors, from a corpus of real recordings."""
