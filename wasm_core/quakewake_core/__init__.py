"""QuakeWake's detectors. Standard library only: the same code runs in Pyodide and on servers."""
