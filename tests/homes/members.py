"""A home's phones without a browser, and a real broker."""

import getpass
import json
import os
import queue
import shutil
import subprocess
import threading
from pathlib import Path

import socketio
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion

from tests.requirements import require
from tests.servers import Process, wait_until

LISTENING = {"armed": True, "listening": True}
OFF = {"armed": False, "listening": False}


def new_link(server):
    response = server.post("/api/v1/homes")
    assert response.status_code == 201, response.text
    return response.json()["link"]


def join(server, link, name="Phone"):
    body = {"secret": link.rpartition("/")[2], "name": name}
    return server.post("/api/v1/homes/phones", json=body)


def new_home(client, *names):
    """With Flask's test client."""
    link = client.post("/api/v1/homes").json["link"]
    return link, *(join(client, link, name).json for name in names)


def alarm(id="1", cause="shaking", **fields):
    return {"id": id, "cause": cause, "age_s": 0, "mmi": 6.0, "strong": True} | fields


class Member:
    """Repeats its last report, as the page does, until it is told to fall silent."""

    def __init__(self, server, link, name):
        joined = join(server, link, name).json()
        self.id, self.token = joined["phone"], joined["token"]
        self.server = server
        self.heard = []
        self._report = None
        self._turn = threading.Lock()
        self._ended = threading.Event()
        self.connect(server)
        threading.Thread(target=self._beat, daemon=True).start()

    def connect(self, server):
        self.socket = socketio.Client(reconnection=False, handle_sigint=False)
        self.socket.on("*", lambda name, word: self.heard.append((name, word)), "/home")
        options = {"namespaces": "/home", "transports": "websocket", "wait_timeout": 60}
        self.socket.connect(server.url, auth={"token": self.token}, **options)

    def ask(self, name, word=None):
        return self.socket.call(name, word or {}, "/home")

    def report(self, report=LISTENING, **fields):
        with self._turn:
            self._report = report | fields
            assert self.ask("report", self._report)["ok"]

    def fall_silent(self):
        with self._turn:
            self._report = None

    def _beat(self):
        while not self._ended.wait(0.25):
            with self._turn:
                if self._report and self.socket.connected:
                    try:
                        self.socket.emit("report", self._report, "/home")
                    except socketio.exceptions.SocketIOError:
                        continue

    def request(self, method, path="", **options):
        headers = {"Authorization": f"Bearer {self.token}"}
        return self.server.request(method, f"/api/v1/homes/mine{path}", headers=headers, **options)

    def states(self):
        return {phone["name"]: phone["state"] for phone in self.request("GET").json()["phones"]}

    def words(self, name):
        return [word for each, word in self.heard if each == name]

    def close(self):
        self._ended.set()
        self.socket.disconnect()


class Mosquitto(Process):
    """Keeps nothing over a restart, and lets in only those who know the password."""

    user, password = "lights", "p@ss/word"

    def __init__(self, folder):
        super().__init__(Path(folder) / "mosquitto.log")
        self.url = f"mqtt://lights:p%40ss%2Fword@127.0.0.1:{self.port}"
        self._folder = Path(folder)

    def start(self):
        program = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")
        require(program, "this test needs mosquitto")
        passwords, settings = self._folder / "passwords", self._folder / "mosquitto.conf"
        passwords.write_text(f"{self.user}:{self.password}\n")
        subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
        settings.write_text(
            f"listener {self.port} 127.0.0.1\npassword_file {passwords}\nuser {getpass.getuser()}\n"
        )
        return self.launch([program, "-c", settings], self._listening)


class Subscriber:
    """Hears every topic of a broker."""

    def __init__(self, broker):
        self.messages = []
        subscribed = queue.Queue()
        client = self._client = Client(
            CallbackAPIVersion.VERSION2, protocol=MQTTProtocolVersion.MQTTv5
        )
        client.username_pw_set(broker.user, broker.password)
        client.on_connect = lambda *_: client.subscribe("#", 1)
        client.on_subscribe = lambda *_: subscribed.put(True)
        client.on_message = lambda _, __, message: self.messages.append(message)
        client.connect("127.0.0.1", broker.port)
        client.loop_start()
        subscribed.get(timeout=60)

    def texts(self, topic):
        return [message.payload.decode() for message in self.messages if message.topic == topic]

    def on(self, topic):
        return [json.loads(text) for text in self.texts(topic) if text]

    def wait_last(self, topic, text):
        wait_until(lambda: self.texts(topic)[-1:] == [text])

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()
