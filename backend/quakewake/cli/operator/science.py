"""The operator's commands for waveforms, travel times and models."""

from __future__ import annotations

from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

import click

from quakewake.cli.operator.client import Operator, pass_operator
from quakewake.cli.reporting import explained

_SCIENCE = "/api/v1/operator/science"
_MODELS = "/api/v1/operator/models"
_WHO = {
    "operator": "the operator only",
    "token": "holders of the download token",
    "public": "anyone",
}


@click.command(epilog="Example: quakewake operator science --access token --retention-days 730")
@click.option("--retention-days", type=int, help="Older tracks and their picks are deleted.")
@click.option("--access", type=click.Choice(list(_WHO)), help="Who gets waveforms and positions.")
@click.option("--new-token", is_flag=True, help="Replace the download token.")
@pass_operator
def science(operator: Operator, **change: object) -> None:
    """Show or set how long phones' tracks are kept, and who may download them."""
    if any(value is not None and value is not False for value in change.values()):
        state = operator.request("PUT", _SCIENCE, json=change).json()
    else:
        state = operator.request("GET", _SCIENCE).json()
    click.echo(
        f"{state['tracks']:,} tracks ({state['bytes'] / 2**20:.1f} MiB), "
        f"kept for {state['retention_days']} days."
    )
    click.echo(f"Downloads: {_WHO[state['access']]}.")
    if state["access"] == "token":
        click.echo(f"Download token: {state['download_token']}")


@click.command(epilog="Example: quakewake operator traveltimes traveltimes.zip")
@click.argument("out", type=click.File("wb"))
@pass_operator
def traveltimes(operator: Operator, out: BinaryIO) -> None:
    """Save the travel-time table as a zip that `quakewake tomo` reads."""
    out.write(operator.request("GET", "/api/v1/traveltimes.zip").content)


@click.command(
    "publish-model", epilog='Example: quakewake operator publish-model model/ --title "Puna"'
)
@click.argument("model", type=click.Path(exists=True, path_type=Path))
@click.option("--title", required=True, help="Its name on the map.")
@pass_operator
def publish_model(operator: Operator, model: Path, title: str) -> None:
    """Put the output of `quakewake tomo`, its folder or its model.nc, on the map."""
    from quakewake.science.tomography.netcdf import read_model

    with explained():
        fields = read_model(model / "model.nc" if model.is_dir() else model)
    answer = operator.request("POST", _MODELS, json={"title": title, **fields}).json()
    click.echo(f"Published {answer['id']} with {len(answer['depths_km'])} layers.")


@click.command(epilog="Example: quakewake operator models --remove 3f9c2a71b0de")
@click.option("--remove", metavar="ID", help="Take this model off the map.")
@pass_operator
def models(operator: Operator, remove: str | None) -> None:
    """List the models on the map, or remove one."""
    if remove:
        operator.request("DELETE", f"{_MODELS}/{quote(remove, safe='')}")
    listed = operator.request("GET", "/api/v1/models").json()["models"]
    click.echo("\n".join(f"{m['id']}  {m['title']}" for m in listed) or "No model is published.")


commands: list[click.Command] = [science, traveltimes, publish_model, models]
