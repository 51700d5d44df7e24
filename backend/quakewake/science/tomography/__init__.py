"""Travel-time tomography: tables in, a 3-D velocity model out."""
