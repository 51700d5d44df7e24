"""HTTPS and plain HTTP on one port, for --lan.

People type an address without "https://", and should be led on rather than cut off. On the
server's own machine plain HTTP is as good as HTTPS, and spares the certificate warning.
"""

from __future__ import annotations

import socket
import ssl

from quakewake.server.lan.certificates import CertificateFiles

_TLS_HANDSHAKE = b"\x16"
_HANDSHAKE_S = 30


class LocalTls:
    def __init__(self, files: CertificateFiles) -> None:
        self._context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self._context.load_cert_chain(files.server, files.server_key)

    def accept(self, client: socket.socket) -> socket.socket:
        """The connection, inside TLS if that is how it begins. Raises `OSError` if it fails."""
        client.settimeout(_HANDSHAKE_S)
        if client.recv(1, socket.MSG_PEEK) != _TLS_HANDSHAKE:
            return client
        return self._context.wrap_socket(client, server_side=True)
