"""Every socket message of the whole app, sent wrongly."""

import json
from contextlib import ExitStack
from functools import cache

import pytest
import websocket

from quakewake.foundation.limits import MAX_DEPTH
from quakewake.foundation.sockets.websocket import MAX_MESSAGE_BYTES
from tests.foundation.wire import Client, open_socket
from tests.homes.members import join, new_link
from tests.servers import Server, context_of, wait_until

CLOSED = (ConnectionError, websocket.WebSocketConnectionClosedException)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sockets") / "data"
    with Server(folder, {"QUAKEWAKE_SOCKETS_PER_ADDRESS": 20}) as server:
        yield server
        assert "ERROR" not in server.log()


@pytest.fixture(autouse=True)
def others_are_undisturbed_and_nothing_lingers(server):
    with Client(server, "/portal") as bystander:
        yield
        assert bystander.ask("follow", {})["ok"]
    wait_until(lambda: server.metric("quakewake_connections") == 0)
    assert server.metric("quakewake_sockets") == 0


@pytest.fixture
def messages(make_app):
    channels = context_of(make_app()).sockets.channels
    found = [(name, event) for name, channel in channels.items() for event in channel.handlers]
    assert {("/portal", "follow"), ("/network", "trigger")} <= set(found)
    return found


@cache
def home_token(server):
    return join(server, new_link(server)).json()["token"]


def connect(server, namespace):
    auth = {"token": home_token(server)} if namespace == "/home" else None
    return Client(server, namespace, auth)


def test_every_message_refuses_wrong_shapes(server, messages):
    for namespace, event in messages:
        with connect(server, namespace) as client:
            for payloads in ([None], [[]], ["text"], [7], [{"surprise": float("nan")}], [{}, {}]):
                assert list(client.ask(event, *payloads)) == ["error"], (event, payloads)
            assert "unknown message" in client.ask("surprise", {})["error"]


def test_every_message_has_limits_of_size_nesting_and_rate(server, messages):
    def drops(reasons):
        return sum(server.metric("quakewake_socket_drops_total", reason=r) for r in reasons.split())

    def flood(client, event):
        for _ in range(2000):
            client.socket.send(f'42{client.namespace},["{event}",{{}}]')
        client.ask(event, {})

    nested = json.loads("[" * MAX_DEPTH + "]" * MAX_DEPTH)
    for namespace, event in messages:
        for reason, misuse in (
            ("size", lambda client, event: client.ask(event, {"a": "a" * MAX_MESSAGE_BYTES})),
            ("nesting", lambda client, event: client.ask(event, nested)),
            ("refusals flood", flood),  # whichever limit it meets first
        ):
            before = drops(reason)
            with connect(server, namespace) as client, pytest.raises(CLOSED):
                misuse(client, event)
            assert drops(reason) == before + 1, (event, reason)


def test_a_phones_messages_need_its_token(server):
    private = {
        "status": {"lat": 37.8123, "lon": -122.2456, "steady": True},
        "trigger": {"onset": 1.7e9, "sent": 1.7e9, "pga_ms2": 1.0},
    }
    with Client(server, "/network") as visitor:
        for event, payload in private.items():
            assert "token" in visitor.ask(event, payload)["error"]
    for token in (server.operator_token, "", 7, ["a"], {"a": 1}, "\ud800"):
        with Client(server, "/network", {"token": token}) as impostor:
            assert impostor.refusal == "identity"


@pytest.mark.parametrize(
    "packet",
    [
        "",
        "9",
        "42/portal,[",
        '42/portal,["follow",',
        "42/portal,{}",
        '42/portal,[["follow"]]',
        '42/portal,["connect",{}]',
        '42/portal,["disconnect","x"]',
        '42/portal,["\\u0064isconnect","x"]',
        '42/portal,["*","another-sid",{}]',
        '451-/portal,["follow",{"_placeholder":true,"num":0}]',
        b"\x00binary",
    ],
)
def test_a_malformed_packet_ends_only_its_own_connection(server, packet):
    with Client(server, "/portal") as client:
        (client.socket.send_binary if isinstance(packet, bytes) else client.socket.send)(packet)
        with pytest.raises(CLOSED):
            client.ask("follow", {})


def test_an_endless_message_is_cut_off_before_it_is_buffered(server):
    def send_fragments(client):
        for number in range(5000):
            opcode = websocket.ABNF.OPCODE_CONT if number else websocket.ABNF.OPCODE_TEXT
            client.socket.send_frame(websocket.ABNF.create_frame("a" * 4000, opcode, fin=0))

    with Client(server, "/portal") as client, pytest.raises(CLOSED):
        send_fragments(client)


def test_foreign_pages_and_polling_are_turned_away(server):
    with pytest.raises(websocket.WebSocketBadStatusException, match="400"):
        open_socket(server, origin="https://elsewhere.example")
    assert server.get("/socket.io/?EIO=4&transport=polling").status_code == 400
    headers = {"Upgrade": "websocket", "Connection": "Upgrade"}
    assert server.get("/socket.io/?EIO=4&transport=websocket", headers=headers).status_code == 400


def test_one_address_cannot_hold_every_connection(server):
    with ExitStack() as held:
        for _ in range(19):
            held.enter_context(Client(server, "/portal"))
        with pytest.raises(websocket.WebSocketBadStatusException, match="429"):
            open_socket(server)
    assert "QUAKEWAKE_SOCKETS_PER_ADDRESS" in server.get("/healthz").json()["notices"]["sockets"]
