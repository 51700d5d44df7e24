"""The built-in sets and networks, installed as the package `quakewake_training_sets`."""
