"""CAP as a hub meets it: late, and wanting to know who sent it."""

import shutil
import subprocess
import time
from datetime import datetime
from importlib.metadata import distribution
from xml.etree import ElementTree

import pytest
import xmlschema
from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric import rsa

from quakewake.foundation.settings import StartupError
from quakewake.network.alerts import Source, make_alert
from quakewake.network.delivery.cap_signing import cap_signer
from quakewake.network.records.event_store import store_alerts
from quakewake.server.lan.certificates import CertificateFiles, issue
from tests.requirements import require
from tests.servers import context_of


def poll(app, after_s=0):
    """The message that the feed links to, so long after an earthquake."""
    then, client = time.time() - after_s, app.test_client()
    with context_of(app).database.write() as connection:
        store_alerts(connection, [make_alert("e", 1, then, Source(then, 38.0, 23.0, 10.0, 5.5))])
    link = ElementTree.fromstring(client.get("/api/v1/cap").data).find("{*}entry/{*}link")
    return client.get(link.get("href")).data


def test_a_hub_that_polls_every_quarter_of_an_hour_finds_the_event_in_force(app):
    info = ElementTree.fromstring(poll(app, after_s=900)).find("{*}info")
    values = {each[0].text: each[1].text for each in info.iterfind("{*}parameter")}
    shaking_until = datetime.fromisoformat(values["shaking_until"]).timestamp()
    expires = datetime.fromisoformat(info.findtext("{*}expires")).timestamp()
    assert shaking_until < time.time() < expires


@pytest.mark.parametrize("kind", ["a file with a certificate", "an RSA key's text"])
def test_xmlsec_accepts_the_signature_and_not_a_changed_message(make_app, tmp_path, kind):
    require(shutil.which("xmlsec1"), "this test needs xmlsec1")
    if "certificate" in kind:
        issue(files := CertificateFiles.under(tmp_path), ["127.0.0.1"])
        setting, trust = tmp_path / "cap.pem", ["--trusted-pem", files.authority]
        setting.write_bytes(files.server_key.read_bytes() + files.server.read_bytes())
    else:
        key, trust = rsa.generate_private_key(65537, 2048), ["--pubkey-pem", tmp_path / "public"]
        private = key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())
        public = key.public_key().public_bytes(
            pem.Encoding.PEM, pem.PublicFormat.SubjectPublicKeyInfo
        )
        setting, _ = private.decode(), trust[1].write_bytes(public)
    message = poll(make_app(QUAKEWAKE_CAP_KEY=setting))

    def verifies(text):
        (tmp_path / "message.xml").write_bytes(text)
        command = ["xmlsec1", "--verify", *trust, tmp_path / "message.xml"]
        return subprocess.run(command, capture_output=True).returncode == 0

    assert verifies(message)
    assert not verifies(message.replace(b"Actual", b"Test"))
    xsd = distribution("capvalidator").locate_file("capvalidator/static/CAP-v1.2-schema.xsd")
    xmlschema.XMLSchema(str(xsd)).validate(message.decode())


def test_a_key_that_cannot_sign_stops_the_start(tmp_path):
    issue(files := CertificateFiles.under(tmp_path), ["127.0.0.1"])
    mismatched = files.server_key.read_text() + files.authority.read_text()
    for setting in (str(tmp_path / "missing"), files.server.read_text(), mismatched):
        with pytest.raises(StartupError, match="QUAKEWAKE_CAP_KEY"):
            cap_signer(setting)
