"""An enveloped XML signature on CAP messages, by which a hub knows who sent them."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import load_pem_private_key

from quakewake.foundation.settings import StartupError

_EXCLUSIVE_C14N = "http://www.w3.org/2001/10/xml-exc-c14n#"


def cap_signer(setting: str | None) -> Callable[[bytes], bytes]:
    """`setting` is PEM, or a file of it: a private key and, if there are any, its certificates."""
    if setting is None:
        return lambda message: message
    from lxml import etree
    from signxml.signer import XMLSigner

    try:
        key, chain = _read(setting)
    except (OSError, ValueError, TypeError, UnsupportedAlgorithm) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error).partition(". ")[0]
        raise StartupError(f"QUAKEWAKE_CAP_KEY: {cause}") from None
    method = "rsa-sha256" if isinstance(key, rsa.RSAPrivateKey) else "ecdsa-sha256"

    @lru_cache(maxsize=256)
    def sign(message: bytes) -> bytes:
        signer = XMLSigner(signature_algorithm=method, c14n_algorithm=_EXCLUSIVE_C14N)
        signed = signer.sign(etree.fromstring(message), key=key, cert=chain or None)
        return bytes(etree.tostring(signed, encoding="utf-8", xml_declaration=True))

    return sign


def _read(
    setting: str,
) -> tuple[rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey, list[x509.Certificate]]:
    pem = setting.encode() if "-----BEGIN" in setting else Path(setting).read_bytes()
    key = load_pem_private_key(pem, password=None)
    if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise ValueError("expected an RSA or elliptic-curve key")
    chain = x509.load_pem_x509_certificates(pem) if b"BEGIN CERTIFICATE" in pem else []
    if chain and chain[0].public_key() != key.public_key():
        raise ValueError("the first certificate is not that of the key")
    return key, chain
