import json
import logging

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakewake.foundation import limits
from quakewake.foundation.clients import ClientAddresses
from quakewake.foundation.limits import MAX_DEPTH, Bucket, Limiter, Rate, nested_too_deeply
from quakewake.foundation.settings import Settings
from quakewake.server.process.logs import PrivateFormatter


def test_a_bucket_allows_a_burst_and_then_its_rate(monkeypatch):
    now = 1e6
    monkeypatch.setattr(limits.time, "monotonic", lambda: now)
    bucket = Bucket(Rate(3, 30))
    assert [bucket.take() for _ in range(5)] == [0, 0, 0, 10, 10]
    now += 10
    assert [bucket.take(), bucket.take()] == [0, 10]
    now += 1000
    assert [bucket.take(3), bucket.take(2)] == [0, 20]


def test_processes_share_limits_through_redis_and_keep_them_without_it(redis_server):
    one, other = (Limiter(Settings(redis_url=redis_server.url)) for _ in range(2))
    rate = Rate(4, 4000)
    waits = [each.wait_s("uploads", "192.0.2.1", rate) for each in (one, other) * 3]
    assert waits == pytest.approx([0, 0, 0, 0, 1000, 1000], rel=0.1)
    assert one.wait_s("uploads", "192.0.2.2", rate) == 0

    redis_server.kill()
    assert sum(one.wait_s("uploads", "192.0.2.3", rate) == 0 for _ in range(10)) == 4


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.integers(1, 2 * MAX_DEPTH), st.text('[]{}"\\a'))
def test_nesting_counts_brackets_but_not_those_in_strings(depth, text):
    value = text
    for level in range(depth):
        value = [text, value] if level % 2 else {text: value}
    assert nested_too_deeply(json.dumps(value).encode()) == (depth > MAX_DEPTH)


@pytest.mark.parametrize(
    ("proxies", "peer", "forwarded", "client"),
    [
        ("", "127.0.0.1", "192.0.2.1", "127.0.0.1"),
        ("loopback", "127.0.0.1", "192.0.2.1", "192.0.2.1"),
        ("loopback", "127.0.0.1", "192.0.2.66, 192.0.2.1", "192.0.2.1"),
        ("loopback", "192.0.2.1", "192.0.2.66", "192.0.2.1"),
        ("private, 198.51.100.0/24", "10.1.2.3", "10.0.0.1, 192.0.2.1, 198.51.100.7", "192.0.2.1"),
        ("loopback", "127.0.0.1", "192.0.2.66, rubbish", "127.0.0.1"),
        ("private", "10.0.0.4", "192.0.2.66:1, 192.0.2.1:50123", "192.0.2.1"),
        ("private", "10.0.0.4", "[2001:db8:1:2::9]:443, 10.0.0.9:80", "2001:db8:1:2::"),
        ("private", "10.0.0.4", "[2001:db8:1:2::9]", "2001:db8:1:2::"),
        ("private", "10.0.0.4", "[]:1", "10.0.0.4"),
        ("", "2001:db8:1:2:3:4:5:6", "", "2001:db8:1:2::"),
        ("", "::ffff:192.0.2.1", "", "192.0.2.1"),
    ],
)
def test_forwarded_addresses_count_only_from_trusted_proxies(proxies, peer, forwarded, client):
    environ = {"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": forwarded}
    chosen = Settings.from_environment({"QUAKEWAKE_TRUSTED_PROXIES": proxies})
    assert (
        ClientAddresses(lambda environ, _: environ["REMOTE_ADDR"], chosen)(environ, None) == client
    )


@pytest.mark.parametrize(("peer", "client"), [("172.16.0.2", "192.0.2.1"), ("192.0.2.9",) * 2])
def test_a_hosts_own_header_is_read_in_place_of_the_usual_one(peer, client):
    as_fly_sends = {"HTTP_X_FORWARDED_FOR": "192.0.2.1, 198.51.100.7"}
    environ = {"REMOTE_ADDR": peer, "HTTP_FLY_CLIENT_IP": "192.0.2.1", **as_fly_sends}
    chosen = Settings(trusted_proxies="private", client_header="Fly-Client-IP")
    assert ClientAddresses(lambda seen, _: seen["REMOTE_ADDR"], chosen)(environ, None) == client


@pytest.mark.parametrize(
    ("text", "private"),
    [
        ("lat=37.8123 lon=-122.25", "122"),
        ("GET /api/v1/coverage?bbox=12,41,13,42", "41"),
        ("Bearer Zk3q-8hTn_w2LmXv90aBcdEfGhIjKlMn", "LmXv"),
        ("postgresql://app:hunter2@db/quakes", "hunter2"),
        ("from 192.0.2.17", "2.17"),
        ("from 2001:db8:1:2::7", "db8"),
        ("cell 862830827ffffff", "862830827"),
        ("one line\nERROR forged", "\nERROR"),
    ],
)
def test_logs_drop_private_values_from_messages_and_exceptions(text, private):
    error = ValueError(text)
    record = logging.makeLogRecord(
        {"msg": f"failed: {text}", "exc_info": (ValueError, error, None)}
    )
    entry = PrivateFormatter().format(record)
    assert private not in entry.partition("failed: ")[2]
    assert "ValueError" in entry
