"""The network's HTTP routes, by who calls them."""
