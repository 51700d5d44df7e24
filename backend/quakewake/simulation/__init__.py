"""Simulated phones, earthquakes and impostors, to test and tune the associator."""
