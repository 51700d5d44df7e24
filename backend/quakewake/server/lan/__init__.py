"""HTTPS on a home network: a private authority, and the page that helps a phone trust it."""
