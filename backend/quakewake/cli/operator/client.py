"""How the `quakewake operator` commands reach a server."""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

import click

if TYPE_CHECKING:
    import requests

    from quakewake.foundation.settings import Settings

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="The data folder of a server on this machine, if not the default.",
)


@dataclass(frozen=True)
class Operator:
    url: str
    token: str

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        """`options` are those of `requests.request`. Any failure is a `ClickException`."""
        import requests

        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        headers |= options.pop("headers", {})
        try:
            response = requests.request(
                method,
                self.url + path,
                headers=headers,
                timeout=(10, 300),
                allow_redirects=False,
                **options,
            )
        except requests.exceptions.InvalidJSONError as error:
            raise click.ClickException("every number must be finite") from error
        except requests.exceptions.SSLError as error:
            raise click.ClickException(
                f"cannot make a trusted connection to {self.url}, and phones would warn of it. "
                "For a --lan server, set REQUESTS_CA_BUNDLE to tls/ca.crt in its data folder"
            ) from error
        except (requests.RequestException, UnicodeError) as error:
            raise click.ClickException(
                f"no answer from {self.url}: is the server running? Set its address with --url"
            ) from error
        if response.status_code >= 300:
            raise click.ClickException(_reason(response))
        return response


def _reason(response: requests.Response) -> str:
    try:
        return str(response.json()["error"])
    except (ValueError, KeyError, TypeError):
        return f"the server answered {response.status_code} {response.reason}"


def local_settings(data_dir: Path | None) -> Settings:
    from quakewake.foundation.settings import Settings, StartupError

    try:
        settings = Settings.from_environment()
    except StartupError as error:
        raise click.ClickException(str(error)) from error
    return settings.model_copy(update={"data_dir": data_dir} if data_dir else {})


def local_token(settings: Settings) -> str:
    """The token of the server that has these settings."""
    from sqlalchemy.exc import SQLAlchemyError

    from quakewake.storage.database import Database
    from quakewake.storage.secrets import shared_secret

    if settings.operator_token:
        return settings.operator_token
    if not settings.database_url and not settings.sqlite_file.exists():
        raise click.ClickException(
            f"no server has run in {settings.data_dir}: give its --data-dir, or its --token"
        )
    try:
        return shared_secret(Database(settings.database), "operator")
    except SQLAlchemyError as error:
        raise click.ClickException("cannot read the token from the server's database") from error


def _connect(url: str, token: str | None, data_dir: Path | None, needed: bool) -> Operator:
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise click.BadParameter("expected an address such as https://host", param_hint="--url")
    on_this_machine = parts.hostname in ("localhost", "127.0.0.1", "::1")
    if not token and not needed:
        with suppress(click.ClickException):
            token = local_token(local_settings(data_dir)) if on_this_machine else None
        return Operator(url.rstrip("/"), token or "")
    if not token and not on_this_machine:
        raise click.UsageError("give --token; `quakewake operator token` prints it on the server")
    return Operator(url.rstrip("/"), token or local_token(local_settings(data_dir)))


def pass_operator(function: Callable[..., None], needed: bool = True) -> Callable[..., None]:
    """Adds --url, --token and --data-dir, and passes an `Operator` as the first argument."""

    @click.option(
        "--url",
        default="http://127.0.0.1:8000",
        envvar="QUAKEWAKE_URL",
        show_default=True,
        show_envvar=True,
        help="The server.",
    )
    @click.option(
        "--token",
        envvar="QUAKEWAKE_OPERATOR_TOKEN",
        show_envvar=True,
        help="The operator's token; not needed on the server's own machine.",
    )
    @data_dir_option
    @functools.wraps(function)
    def run(url: str, token: str | None, data_dir: Path | None, **arguments: Any) -> None:
        function(_connect(url, token, data_dir, needed), **arguments)

    return run


def pass_operator_or_visitor(function: Callable[..., None]) -> Callable[..., None]:
    """The same, with an empty token if none is to be had."""
    return pass_operator(function, needed=False)
