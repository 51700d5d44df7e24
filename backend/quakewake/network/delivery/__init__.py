"""Alerts out, beyond the sockets: Web Push, webhooks and CAP."""
