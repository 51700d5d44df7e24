"""Makes sense of a sheet: `candidates` finds the motion's columns, and `series` reads them."""
