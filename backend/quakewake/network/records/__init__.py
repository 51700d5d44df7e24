"""What is kept afterwards: events, the log, felt shaking and an outside catalogue."""
