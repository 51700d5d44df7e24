import socket
from ipaddress import ip_address
from types import SimpleNamespace

import pytest
from cryptography import x509
from cryptography.x509.verification import PolicyBuilder, Store, VerificationError

from quakewake.foundation.settings import StartupError
from quakewake.server.lan import certificates
from quakewake.server.lan.certificates import CertificateFiles, issue, local_addresses


def verify(files, address):
    policy = PolicyBuilder().store(Store([files.read_authority()]))
    verifier = policy.build_server_verifier(x509.IPAddress(ip_address(address)))
    return verifier.verify(x509.load_pem_x509_certificate(files.server.read_bytes()), [])


def test_the_authority_outlives_a_change_of_address(tmp_path):
    files = CertificateFiles.under(tmp_path)
    issue(files, ["192.168.1.20"])
    fingerprint = files.fingerprint()
    certificate = files.server.read_bytes()
    issue(files, ["192.168.1.20"])
    assert files.server.read_bytes() == certificate
    issue(files, ["10.0.0.7"])
    assert files.fingerprint() == fingerprint
    assert verify(files, "10.0.0.7")
    for private in (files.folder, files.authority_key, files.server_key):
        assert private.stat().st_mode & 0o077 == 0


def test_the_authority_cannot_vouch_for_the_internet(tmp_path):
    files = CertificateFiles.under(tmp_path)
    issue(files, ["203.0.113.5"])
    with pytest.raises(VerificationError, match="name constraint"):
        verify(files, "203.0.113.5")
    limits = files.read_authority().extensions.get_extension_for_class(x509.NameConstraints)
    names = {
        each.value for each in limits.value.permitted_subtrees if isinstance(each, x509.DNSName)
    }
    assert (limits.critical, names) == (True, {"localhost", "local"})


def test_a_damaged_authority_is_named(tmp_path):
    files = CertificateFiles.under(tmp_path)
    issue(files, [])
    files.authority_key.write_text("damaged")
    with pytest.raises(StartupError, match="damaged"):
        issue(files, ["10.0.0.7"])


def test_a_phone_that_comes_by_plain_http_is_led_to_https(make_app, tmp_path):
    issue(CertificateFiles.under(tmp_path), ["192.168.1.20"])
    app = make_app(QUAKEWAKE_DATA_DIR=tmp_path, QUAKEWAKE_LAN_URL="https://192.168.1.20:8000")
    phone = {"REMOTE_ADDR": "192.168.1.33"}
    response = app.test_client().get("http://192.168.1.20:8000/trust", environ_base=phone)
    assert response.location == "https://192.168.1.20:8000/trust"
    assert app.test_client().get(response.location, environ_base=phone).status_code == 200


def test_the_wifi_address_comes_before_virtual_ones(monkeypatch):
    interfaces = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "eth0": "203.0.113.5",
        "eth1": "192.168.9.9",
        "wlan0": "172.20.1.20",
    }
    entries = {
        name: [SimpleNamespace(family=socket.AF_INET, address=each)]
        for name, each in interfaces.items()
    }
    states = {name: SimpleNamespace(isup=name != "eth1") for name in interfaces}
    monkeypatch.setattr(certificates.psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(certificates.psutil, "net_if_stats", lambda: states)
    assert local_addresses() == ["172.20.1.20", "172.17.0.1"]
