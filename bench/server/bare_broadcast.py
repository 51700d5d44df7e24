"""The peer of `alert_fan_out`: stock Flask-SocketIO, which broadcasts what it is told to."""

from flask import Flask
from flask_socketio import SocketIO

from quakewake.network.phones import NAMESPACE

app = Flask(__name__)
socketio = SocketIO(app, async_mode="gevent", transports=["websocket"])


def broadcast(alert: object) -> None:
    socketio.emit("alert", alert, namespace=NAMESPACE)


socketio.on_event("broadcast", broadcast, NAMESPACE)
socketio.on_event("trigger", lambda message: {"ok": True}, NAMESPACE)
