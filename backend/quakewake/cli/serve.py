"""`quakewake serve`."""

from __future__ import annotations

import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from quakewake.foundation.settings import Settings

_EVERY_ADDRESS = ("0.0.0.0", "::")


@click.command(epilog="Example: quakewake serve --lan")
@click.option("--host", help="Address to listen on.  [default: 127.0.0.1; with --lan, all]")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    envvar="PORT",
    show_default=True,
    show_envvar=True,
    help="Port to listen on.",
)
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Folder for the database and certificates.  [default: ~/.local/share/quakewake]",
)
@click.option("--lan", is_flag=True, help="Serve HTTPS to phones on the local network.")
@click.option(
    "--workers", type=click.IntRange(1), default=1, help="Processes; several need REDIS_URL."
)
@click.option(
    "--trust-loopback",
    is_flag=True,
    help="Lift the limits per address for this machine, for `quakewake simulate`.",
)
def command(
    host: str | None,
    port: int,
    data_dir: Path | None,
    lan: bool,
    workers: int,
    trust_loopback: bool,
) -> None:
    """Serve the alarm, the portal and the community network.

    Reads DATABASE_URL (PostgreSQL instead of SQLite) and REDIS_URL (to share the load).
    """
    if sys.platform == "win32":
        raise click.ClickException(
            "the server needs Linux or macOS. On Windows, install and run it inside WSL "
            "(`wsl --install`), or publish the alarm alone with `quakewake export-site`"
        )
    from quakewake.foundation.settings import Settings, StartupError
    from quakewake.server import gunicorn_settings
    from quakewake.server.process import launch

    # The workers read their settings from the environment.
    if data_dir:
        os.environ["QUAKEWAKE_DATA_DIR"] = str(data_dir.absolute())
    if trust_loopback:
        os.environ["QUAKEWAKE_TRUST_LOOPBACK"] = "1"
    host = host or ("0.0.0.0" if lan else "127.0.0.1")
    try:
        settings = Settings.from_environment()
        gunicorn_settings.check_workers(workers, settings)
        listener = launch.listen(host, port)
        port = listener.getsockname()[1]
        if lan:
            announce = partial(
                _announce_lan, *_prepare_lan(settings, host, port), _url("http", host, port)
            )
        else:
            announce = partial(_announce_local, _url("http", host, port))
    except StartupError as error:
        raise click.ClickException(str(error)) from error
    launch.run(listener, announce, workers=workers)


def _url(scheme: str, host: str, port: int) -> str:
    host = "127.0.0.1" if host in _EVERY_ADDRESS else host
    return f"{scheme}://[{host}]:{port}" if ":" in host else f"{scheme}://{host}:{port}"


def _prepare_lan(settings: Settings, host: str, port: int) -> tuple[list[str], str]:
    """The addresses for phones, and the fingerprint of the authority that certifies them."""
    from quakewake.server.lan import certificates

    if host in _EVERY_ADDRESS:
        addresses = certificates.local_addresses()
    elif host == "localhost" or certificates.is_local(host):
        addresses = ["127.0.0.1" if host == "localhost" else host]
    else:
        raise click.ClickException(f"--lan certifies only private addresses, and {host} is not one")
    files = certificates.CertificateFiles.under(settings.data_dir)
    certificates.issue(files, addresses)
    if not addresses:
        click.echo("This machine has no private address. Join the phone's Wi-Fi and start again.")
    urls = [_url("https", address, port) for address in addresses or ["127.0.0.1"]]
    os.environ["QUAKEWAKE_LAN_URL"] = urls[0]
    return urls, files.fingerprint()


def _announce_local(url: str) -> None:
    click.echo(f"QuakeWake is at {url}")
    click.echo("Phones give motion only over HTTPS: add --lan to use one. Ctrl-C stops the server.")


def _announce_lan(urls: list[str], fingerprint: str, local_url: str) -> None:
    import segno

    click.echo(f"\nOn a phone on the same Wi-Fi, scan the code or open {urls[0]}\n")
    try:
        segno.make(urls[0], micro=False).terminal(compact=True, border=2)
    except UnicodeEncodeError:
        segno.make(urls[0], micro=False).terminal(border=2)
    if urls[1:]:
        click.echo(f"\nIf that does not open, try {' or '.join(urls[1:])}")
    click.echo(
        "\nThe phone will warn about the certificate. Go past the warning and the alarm works.\n"
        f"To be rid of it, and to use the alarm offline, follow {urls[0]}/trust\n"
        f"The certificate's SHA-256 fingerprint:\n  {fingerprint[:47]}\n  {fingerprint[48:]}\n\n"
        f"On this computer, open {local_url}. Ctrl-C stops the server."
    )
