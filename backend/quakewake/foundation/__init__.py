"""What the portal, the network and science are built on: settings, limits, health, routes, sockets
and background work, gathered in `Context`.
"""
