"""The commands that work on travel times: `tomo` and `locate-blast`."""
