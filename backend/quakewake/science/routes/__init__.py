"""Science's HTTP routes: tracks in; record sections, downloads and models out."""
