"""The FDSN event, station and dataselect web services, version 1."""
