"""QuakeWake's server and command line."""
