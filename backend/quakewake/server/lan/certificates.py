"""HTTPS on a home network: a private authority that can vouch for local addresses only."""

from __future__ import annotations

import os
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from ipaddress import IPv4Address, ip_address, ip_network
from pathlib import Path

import psutil
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from quakewake.foundation.settings import StartupError

# In the order in which a home network is likely to use them.
_LOCAL_NETWORKS = tuple(
    ip_network(each)
    for each in (
        "192.168.0.0/16",
        "10.0.0.0/8",
        "172.16.0.0/12",
        "100.64.0.0/10",
        "169.254.0.0/16",
        "127.0.0.0/8",
        "fc00::/7",
        "::1/128",
    )
)
_LOCAL_NAMES = ("localhost", "local")
_VIRTUAL_INTERFACES = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "wg")
_AUTHORITY_DAYS = 3650
# Within the 398 days that browsers allow public certificates.
_SERVER_DAYS = 397


@dataclass(frozen=True)
class CertificateFiles:
    folder: Path

    @classmethod
    def under(cls, data_dir: Path) -> CertificateFiles:
        return cls(data_dir.absolute() / "tls")

    @property
    def authority(self) -> Path:
        return self.folder / "ca.crt"

    @property
    def authority_key(self) -> Path:
        return self.folder / "ca.key"

    @property
    def server(self) -> Path:
        return self.folder / "server.crt"

    @property
    def server_key(self) -> Path:
        return self.folder / "server.key"

    def read_authority(self) -> x509.Certificate:
        return x509.load_pem_x509_certificate(self.authority.read_bytes())

    def fingerprint(self) -> str:
        return self.read_authority().fingerprint(hashes.SHA256()).hex(" ").upper()


def is_local(address: str) -> bool:
    try:
        return any(ip_address(address) in network for network in _LOCAL_NETWORKS)
    except ValueError:
        return False


def local_addresses() -> list[str]:
    """This machine's private IPv4 addresses, first the one that a phone most likely reaches."""
    states = psutil.net_if_stats()
    ranked = [
        (name.startswith(_VIRTUAL_INTERFACES), rank, entry.address)
        for name, entries in psutil.net_if_addrs().items()
        if name in states and states[name].isup
        for entry in entries
        if entry.family == socket.AF_INET and not IPv4Address(entry.address).is_loopback
        for rank, network in enumerate(_LOCAL_NETWORKS)
        if IPv4Address(entry.address) in network
    ]
    return [address for _, _, address in sorted(ranked)]


def issue(files: CertificateFiles, addresses: Sequence[str]) -> None:
    """See that there is a certificate for `addresses`.

    What still serves is kept: phones trust the authority, or remember the warning they went past.
    """
    try:
        files.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        files.folder.mkdir(mode=0o700, exist_ok=True)
        if not files.authority.exists() or _expires_soon(files.read_authority()):
            files.server.unlink(missing_ok=True)
            _make_authority(files)
        names = _server_names(addresses)
        if not _still_serves(files, names):
            _make_server_certificate(files, names)
    except OSError as error:
        raise StartupError(f"cannot keep certificates in {files.folder}: {error}") from error
    except ValueError as error:
        raise StartupError(
            f"the certificates in {files.folder} are damaged; delete the folder to make new ones"
        ) from error


def _expires_soon(certificate: x509.Certificate) -> bool:
    return certificate.not_valid_after_utc < datetime.now(UTC) + timedelta(days=30)


def _server_names(addresses: Sequence[str]) -> list[x509.GeneralName]:
    names: list[x509.GeneralName] = [x509.DNSName("localhost")]
    machine = socket.gethostname().partition(".")[0].lower()
    if re.fullmatch(r"[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?", machine):
        names.append(x509.DNSName(f"{machine}.local"))
    names += [x509.IPAddress(ip_address(each)) for each in sorted({*addresses, "127.0.0.1", "::1"})]
    return names


def _still_serves(files: CertificateFiles, names: list[x509.GeneralName]) -> bool:
    if not (files.server.exists() and files.server_key.exists()):
        return False
    certificate = x509.load_pem_x509_certificate(files.server.read_bytes())
    certified = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    return set(names) <= set(certified) and not _expires_soon(certificate)


def _make_authority(files: CertificateFiles) -> None:
    key = ec.generate_private_key(ec.SECP256R1())
    # Phones tell authorities apart by name, and may have met another of these.
    name = _name(f"QuakeWake local authority {os.urandom(3).hex()}")
    permitted = [*map(x509.IPAddress, _LOCAL_NETWORKS), *map(x509.DNSName, _LOCAL_NAMES)]
    certificate = (
        _certificate(name, name, key, _AUTHORITY_DAYS)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(_key_usage(signs_certificates=True), critical=True)
        .add_extension(x509.NameConstraints(permitted, None), critical=True)
        .sign(key, hashes.SHA256())
    )
    _save(key, files.authority_key, certificate, files.authority)


def _make_server_certificate(files: CertificateFiles, names: list[x509.GeneralName]) -> None:
    signer = serialization.load_pem_private_key(files.authority_key.read_bytes(), None)
    if not isinstance(signer, ec.EllipticCurvePrivateKey):
        raise ValueError("not the authority's key")
    key = ec.generate_private_key(ec.SECP256R1())
    issuer = files.read_authority().subject
    certificate = (
        _certificate(_name("QuakeWake on the local network"), issuer, key, _SERVER_DAYS)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_key_usage(signs_certificates=False), critical=True)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), critical=False
        )
        .sign(signer, hashes.SHA256())
    )
    _save(key, files.server_key, certificate, files.server)


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, text)])


def _certificate(
    subject: x509.Name, issuer: x509.Name, key: ec.EllipticCurvePrivateKey, days: int
) -> x509.CertificateBuilder:
    # From yesterday, for a phone whose clock is behind.
    start = datetime.now(UTC) - timedelta(days=1)
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(start + timedelta(days=days))
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    )


def _key_usage(signs_certificates: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=not signs_certificates,
        key_cert_sign=signs_certificates,
        crl_sign=signs_certificates,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )


def _save(
    key: ec.EllipticCurvePrivateKey, key_file: Path, certificate: x509.Certificate, file: Path
) -> None:
    pem = serialization.Encoding.PEM
    key_file.unlink(missing_ok=True)
    key_file.touch(mode=0o600)
    key_file.write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    file.write_bytes(certificate.public_bytes(pem))
