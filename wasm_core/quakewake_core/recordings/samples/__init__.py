"""From numbers to samples in m/s²: joins components, and settles the unit and gravity."""
