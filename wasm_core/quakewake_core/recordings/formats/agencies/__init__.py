"""The text formats of strong-motion agencies, each read as a station's components."""
