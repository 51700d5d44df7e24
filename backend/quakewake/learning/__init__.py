"""Training, evaluating and checking detectors, from a corpus of real recordings."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]  # the task, how much is done, of how much
