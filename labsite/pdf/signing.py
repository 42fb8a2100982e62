"""Signs a PDF with the lab's certificate, if it has given one. Nothing is asked of the network."""

from __future__ import annotations

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from django.conf import settings
from django.utils import timezone

from labsite.records.life.refusals import Refused

if TYPE_CHECKING:
    from cryptography.x509 import Certificate


class CannotSign(Refused):
    pass


def check_certificate() -> None:
    """Raises `CannotSign` unless `signed` would work now."""
    if settings.SIGNING_CERTIFICATE:
        _usable_file()


def signed(content: bytes) -> bytes:
    """As it is, in a lab with no certificate. The file is read each time, so a renewed one needs no restart."""
    if not settings.SIGNING_CERTIFICATE:
        return content
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign.fields import SigSeedSubFilter
    from pyhanko.sign.signers import PdfSignatureMetadata, SimpleSigner, sign_pdf

    signer = SimpleSigner.load_pkcs12_data(_usable_file(), other_certs=[], passphrase=_password())
    signature = PdfSignatureMetadata(field_name="Lab", subfilter=SigSeedSubFilter.PADES)
    sign_pdf(IncrementalPdfFileWriter(BytesIO(content)), signature, signer, output=(output := BytesIO()))
    return output.getvalue()


def _password() -> bytes | None:
    return settings.SIGNING_PASSWORD.encode(errors="surrogateescape") or None


def _refuse(cause: str) -> NoReturn:
    raise CannotSign(f"The PDF cannot be signed: {cause}. Tell whoever runs the lab's server.")


def _usable_file() -> bytes:
    from asn1crypto.pkcs12 import Pfx
    from cryptography.hazmat.primitives.asymmetric import ec, rsa
    from cryptography.hazmat.primitives.serialization.pkcs12 import load_key_and_certificates

    file = "the file that HARDPAN_SIGNING_CERTIFICATE names"
    try:
        content = Path(settings.SIGNING_CERTIFICATE).read_bytes()
        Pfx.load(content)["auth_safe"]
    except FileNotFoundError:
        _refuse(f"{file} does not exist")
    except OSError as problem:
        _refuse(f"{file} cannot be read ({problem.strerror})")
    except ValueError:
        _refuse(f"{file} is not a PKCS#12 file (.p12 or .pfx)")
    try:
        key, certificate, _ = load_key_and_certificates(content, _password())
    except ValueError:
        _refuse("HARDPAN_SIGNING_PASSWORD is not the password of the lab's certificate")
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        _refuse(f"{file} does not hold a certificate with its private key, RSA or elliptic-curve")
    _check_validity(certificate)
    return content


def _check_validity(certificate: Certificate) -> None:
    from cryptography.x509 import KeyUsage

    if timezone.now() > certificate.not_valid_after_utc:
        _refuse(f"the lab's certificate expired on {certificate.not_valid_after_utc:%Y-%m-%d at %H:%M} UTC")
    if timezone.now() < certificate.not_valid_before_utc:
        _refuse(f"the lab's certificate is not valid until {certificate.not_valid_before_utc:%Y-%m-%d at %H:%M} UTC")
    for usage in (extension.value for extension in certificate.extensions):
        if isinstance(usage, KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            _refuse("the key usage of the lab's certificate does not allow signatures")
