"""Socket.IO namespaces with checked, rate-limited messages, and the WebSocket under them."""
