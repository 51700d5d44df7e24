"""Phones in: who they are, what they say on their sockets, and what they are told there."""

NAMESPACE = "/network"
