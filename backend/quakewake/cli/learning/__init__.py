"""The commands that teach and test detectors: `sets`, `train` and `evaluate`."""
