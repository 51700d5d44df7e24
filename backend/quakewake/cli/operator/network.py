"""The operator's commands for the community network."""

from __future__ import annotations

import json
from datetime import UTC, datetime
from typing import BinaryIO
from urllib.parse import quote

import click

from quakewake.cli.operator.client import Operator, pass_operator

_STEERING = "/api/v1/operator/steering"
_WEBHOOKS = "/api/v1/operator/webhooks"


@click.command(epilog="Example: quakewake operator drill --lat 37.8 --lon -122.3 --magnitude 6.5")
@click.option("--lat", type=float, required=True, help="Latitude of the epicentre.")
@click.option("--lon", type=float, required=True, help="Longitude of the epicentre.")
@click.option("--magnitude", type=float, default=6.0, show_default=True)
@click.option("--depth-km", type=float, default=10.0, show_default=True)
@pass_operator
def drill(operator: Operator, **earthquake: float) -> None:
    """Send an alert marked as a drill to the phones around a place."""
    alert = operator.request("POST", "/api/v1/operator/drills", json=earthquake).json()
    click.echo(f"Sent {alert['event']} to the phones within {alert['reach_km']:.0f} km.")


@click.command(epilog='Example: quakewake operator steer east.alpha=5 --note "Fewer triggers"')
@click.argument("assignments", nargs=-1, metavar="[DETECTOR.PARAMETER=VALUE]...")
@click.option("--file", type=click.File("rb"), help="Start from this JSON, not what is in force.")
@click.option("--note", default="", help="Why, for the history.")
@pass_operator
def steer(
    operator: Operator, assignments: tuple[str, ...], file: BinaryIO | None, note: str
) -> None:
    """Change the detector's parameters or networks on every phone."""
    if not assignments and not file:
        raise click.UsageError("Give a parameter such as east.alpha=5, or --file.")
    try:
        settings = (
            json.load(file)
            if file
            else operator.request("GET", "/api/v1/steering").json()["settings"]
        )
    except (ValueError, RecursionError) as error:
        raise click.ClickException(f"The settings are not JSON: {error}") from None
    for assignment in assignments:
        try:
            name, value = assignment.split("=")
            detector, parameter = name.split(".")
            settings.setdefault("parameters", {}).setdefault(detector, {})[parameter] = float(value)
        except ValueError:
            raise click.UsageError(f"{assignment!r} is not of the form east.alpha=5.") from None
        except (AttributeError, TypeError):
            raise click.ClickException("The settings must be a JSON object of objects.") from None
    answer = operator.request("PUT", _STEERING, json={"settings": settings, "note": note}).json()
    click.echo(f"Phones are adopting version {answer['version']}.")


@click.command(epilog="Example: quakewake operator steering")
@pass_operator
def steering(operator: Operator) -> None:
    """Show the steering in force, and its history."""
    settings = operator.request("GET", "/api/v1/steering").json()["settings"]
    if not settings:
        click.echo("Phones run their built-in settings.")
    for detector, parameters in settings.get("parameters", {}).items():
        for parameter, value in parameters.items():
            click.echo(f"{detector}.{parameter}={value:g}")
    for name in settings.get("networks", {}):
        click.echo(f"The network {name!r} is replaced.")
    for entry in operator.request("GET", _STEERING).json()["versions"]:
        at = datetime.fromtimestamp(entry["at"], UTC)
        click.echo(f"{entry['version']:4}  {at:%Y-%m-%d %H:%M} UTC  {entry['note']}")


@click.command(epilog="Example: quakewake operator rollback --to 0")
@click.option("--to", type=click.IntRange(0), help="A version; 0 is the built-in settings.")
@pass_operator
def rollback(operator: Operator, to: int | None) -> None:
    """Undo the last change of the steering."""
    answer = operator.request("POST", f"{_STEERING}/rollback", json={"to": to}).json()
    click.echo(f"Phones are adopting the earlier settings as version {answer['version']}.")


@click.command(epilog="Example: quakewake operator webhook --add https://example.org/quake")
@click.option("--add", metavar="URL", help="Post alerts to this address.")
@click.option("--remove", metavar="ID", help="Stop posting to this webhook.")
@pass_operator
def webhook(operator: Operator, add: str | None, remove: str | None) -> None:
    """List, add or remove the addresses that alerts are posted to."""
    if remove:
        operator.request("DELETE", f"{_WEBHOOKS}/{quote(remove, safe='')}")
    if add:
        secret = operator.request("POST", _WEBHOOKS, json={"url": add}).json()["secret"]
        click.echo(f"Its signing secret, shown only now: {secret}")
    hooks = operator.request("GET", _WEBHOOKS).json()["webhooks"]
    click.echo("\n".join(f"{hook['id']}  {hook['url']}" for hook in hooks) or "No webhooks.")


@click.command(epilog="Example: quakewake operator log --since 2026-03-01 -o march.jsonl")
@click.option("--since", type=click.DateTime(), help="UTC. Default: a day before the end.")
@click.option("--until", type=click.DateTime(), help="UTC. Default: now.")
@click.option("-o", "--output", type=click.File("wb"), default="-", help="Default: print it.")
@pass_operator
def log(operator: Operator, output: BinaryIO, **span: datetime | None) -> None:
    """Export the network's log for `quakewake associate`. It holds phones' positions."""
    query = {name: at.replace(tzinfo=UTC).timestamp() for name, at in span.items() if at}
    response = operator.request("GET", "/api/v1/operator/log", params=query, stream=True)
    try:
        output.writelines(response.iter_content(1 << 16))
    except OSError as error:
        raise click.ClickException(f"The log is incomplete: {error}") from None


commands: list[click.Command] = [drill, steer, steering, rollback, webhook, log]
