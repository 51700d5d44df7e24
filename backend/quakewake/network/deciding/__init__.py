"""From reports to alerts: the bus that carries them, and the associators of each region."""
