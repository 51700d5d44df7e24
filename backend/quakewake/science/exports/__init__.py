"""The formats in which events, stations and waveforms are handed over."""
