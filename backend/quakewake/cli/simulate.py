"""`quakewake simulate`: phones, earthquakes and impostors, for logs, servers and scores."""

from __future__ import annotations

import json
import time
from collections.abc import Iterable
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import click

from quakewake.cli.associate import parse_rules, rule_option
from quakewake.cli.reporting import Between, explained

if TYPE_CHECKING:
    from quakewake.association import Message
    from quakewake.simulation.population import Layout
    from quakewake.simulation.world import World

_PHONES = click.IntRange(1, 1_000_000)
_scenario = click.option("--scenario", default="town", show_default=True, help="What happens.")
_world = click.option(
    "--world", default="standard", show_default=True, help="What is assumed of ground and phones."
)
_seed = click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON line for each row.")
_phones = click.option("--phones", type=_PHONES, default=2000, show_default=True)


@click.group(epilog="Example: quakewake simulate sweep --scenario town --scenario thunder")
def command() -> None:
    """Simulate a network of phones.

    \b
    Scenarios: town, offshore, sparse, village, great, pair, aftershock,
               dateline, buzz, thunder, building, poser.
    Worlds:    standard, rounded, soft-ground, bare-rock, other-relation,
               mostly-s, one-report, sloppy.
    """


@command.command(epilog="Example: quakewake simulate log -o town.jsonl --truth truth.jsonl")
@_scenario
@_world
@_phones
@_seed
@click.option("-o", "--output", type=click.File("w"), default="-", help="[default: print it]")
@click.option("--truth", type=click.File("w"), help="Write the earthquakes here as JSON Lines.")
def log(
    scenario: str, world: str, phones: int, seed: int, output: TextIO, truth: TextIO | None
) -> None:
    """Write one run as a log for `quakewake associate`."""
    from quakewake.association import Rules
    from quakewake.simulation.scenarios import simulate
    from quakewake.simulation.sirens import close_loop

    run = simulate(_checked(scenario), _layout(phones), _named(world), seed)
    _write_log(close_loop(run.messages, _named(world), Rules())[0], output)
    if truth:
        truth.writelines(json.dumps(asdict(quake)) + "\n" for quake in run.earthquakes)


@command.command(epilog="Example: quakewake simulate drive --at 35.7 139.7")
@click.option("--server", default="http://127.0.0.1:8000", show_default=True, metavar="URL")
@_scenario
@_world
@click.option("--phones", type=click.IntRange(1, 10_000), default=300, show_default=True)
@click.option(
    "--at",
    "centre",
    type=(Between(-85, 85), Between(-180, 180)),
    default=(37.8, -122.2),
    show_default=True,
    metavar="LAT LON",
    help="The town's centre.",
)
@click.option("--wait", type=Between(0, 3600), default=10, help="Seconds before it.")
@click.option("--seconds", type=Between(0, 3600), default=70, help="Seconds of it.")
@_seed
def drive(
    server: str,
    scenario: str,
    world: str,
    phones: int,
    centre: tuple[float, float],
    wait: float,
    seconds: float,
    seed: int,
) -> None:
    """Play one run to a server on this machine, to watch on its map.

    Start the server with `quakewake serve --trust-loopback`. Its alerts are not marked as drills:
    real phones joined near the town will sound.
    """
    from quakewake.association import Rules
    from quakewake.simulation.drive import Crowd, DriveError, check_server
    from quakewake.simulation.scenarios import simulate
    from quakewake.simulation.sirens import close_loop

    layout = replace(_layout(phones), lat=centre[0], lon=centre[1])
    if scenario == "poser":
        raise click.UsageError("a server that trusts loopback believes a poser; try it with sweep")
    run = simulate(_checked(scenario), layout, _named(world), seed)
    crowd = Crowd(server, close_loop(run.messages, _named(world), Rules())[0])
    try:
        check_server(server)
        click.echo(f"{crowd.join()} phones have joined. Open the map at {server}")
        for quake in run.earthquakes:
            click.echo(f"Simulated: M{quake.magnitude:.1f} at {quake.lat:.3f}, {quake.lon:.3f}")
        click.echo(f"It begins in {wait:g} s.")
        origin = time.time() + wait
        for alert in crowd.play(origin, seconds):
            click.echo(
                f"{alert['at'] - origin:5.1f} s  {alert['event']} {alert['status']}: "
                f"M{alert['magnitude']:.1f} at {alert['lat']:.3f}, {alert['lon']:.3f}"
            )
    except DriveError as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        raise click.ClickException(f"the connection to {server} failed: {error}") from None
    finally:
        crowd.close()


@command.command(
    epilog="Example: quakewake simulate sweep --phones 100 --phones 2000 --vary min_share=0.2,0.5"
)
@click.option("--scenario", "scenarios", multiple=True, default=["town"], show_default=True)
@click.option("--world", "worlds", multiple=True, default=["standard"], show_default=True)
@click.option("--phones", "sizes", type=_PHONES, multiple=True, default=[2000], show_default=True)
@click.option("--vary", multiple=True, metavar="NAME=A,B", help="Values to try for a rule.")
@click.option("--runs", type=click.IntRange(1), default=20, show_default=True)
@_seed
@_json
def sweep(
    scenarios: tuple[str, ...],
    worlds: tuple[str, ...],
    sizes: tuple[int, ...],
    vary: tuple[str, ...],
    runs: int,
    seed: int,
    as_json: bool,
) -> None:
    """Score the associator for every combination of the options, which may be repeated.

    Times and errors are medians over the earthquakes found.
    """
    from quakewake.simulation.scoring import score

    parts = [setting.partition("=") for setting in vary]
    choices = [[f"{name}={value}" for value in values.split(",")] for name, _, values in parts]
    rules = {settings: parse_rules(settings) for settings in product(*choices)}
    assumed = {name: _named(name) for name in worlds}
    for scenario, world, size, settings in product(map(_checked, scenarios), worlds, sizes, rules):
        seeds = range(seed, seed + runs)
        result = score(scenario, _layout(size), assumed[world], rules[settings], seeds)
        row = {"scenario": scenario, "world": world, "phones": size, "rules": list(settings)}
        title = " ".join([f"{scenario}, {world}, --phones {size}", *settings])
        click.echo(json.dumps(row | asdict(result)) if as_json else f"{title}\n  {result}")


@command.command(epilog="Example: quakewake simulate quiet --days 30")
@click.option("--days", type=Between(1 / 24, 3650), default=1, show_default=True)
@_world
@_phones
@_seed
@rule_option
@click.option("-o", "--output", type=click.File("w"), help="Write the log instead of scoring it.")
def quiet(
    days: float,
    world: str,
    phones: int,
    seed: int,
    settings: tuple[str, ...],
    output: TextIO | None,
) -> None:
    """Count false events on days of stray triggers with an impostor every hour."""
    from quakewake.association import Associator
    from quakewake.association.log import version_to_line
    from quakewake.simulation.scenarios import quiet_days

    messages = quiet_days(_layout(phones), _named(world), seed, days)
    if output:
        _write_log(messages, output)
        return
    false = [v for v in Associator(parse_rules(settings)).replay(messages) if v.version == 1]
    for version in false:
        click.echo(version_to_line(version))
    hours = round(24 * days)
    click.echo(f"{len(false)} false events in {hours} simulated hours, with as many impostors")


@command.command(epilog="Example: quakewake simulate replay corpus --gain 2")
@click.argument("corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--gain",
    type=Between(0.1, 10),
    default=2.0,
    show_default=True,
    help="What a phone reads, over the ground's motion.",
)
@click.option("--logs", type=click.Path(file_okay=False, path_type=Path), help="Keep logs here.")
@_seed
@rule_option
@_json
def replay(
    corpus: Path,
    gain: float,
    logs: Path | None,
    seed: int,
    settings: tuple[str, ...],
    as_json: bool,
) -> None:
    """Run CORPUS's earthquakes through the real detector and the associator.

    A phone stands in for each station. Errors are against the catalogue entry in the index.
    """
    from quakewake.simulation import replay as recordings
    from quakewake.simulation.scoring import score_runs
    from quakewake.simulation.world import World

    rules = parse_rules(settings)
    with explained():
        quakes = recordings.recorded_earthquakes(corpus)
        if not quakes:
            raise ValueError(f"no earthquake has {recordings.MIN_STATIONS} located, timed stations")
        for quake in quakes:
            run = recordings.replay(quake, World(gain=gain), seed)
            if logs:
                logs.mkdir(parents=True, exist_ok=True)
                with (logs / f"{Path(quake.name).name}.jsonl").open("w") as file:
                    _write_log(run.messages, file)
            result = score_runs([run], rules)
            if not quake.has_origin:
                result = replace(result, after_origin_s=None)
            row = {
                "event": quake.name,
                "magnitude": quake.catalogue.magnitude,
                "stations": len(quake.stations),
                "triggered": len({m.device for m in run.messages[len(quake.stations) :]}),
            }
            title = "{event}: M{magnitude}, {triggered} of {stations} triggered".format(**row)
            click.echo(json.dumps(row | asdict(result)) if as_json else f"{title}\n  {result}")


def _write_log(messages: Iterable[Message], output: TextIO) -> None:
    from quakewake.association.log import to_line

    output.writelines(to_line(message) + "\n" for message in messages)


def _layout(phones: int) -> Layout:
    from quakewake.simulation.population import Layout

    return Layout(phones=phones)


def _checked(scenario: str) -> str:
    from quakewake.simulation.scenarios import SCENARIOS

    if scenario not in SCENARIOS:
        raise click.UsageError(f"no scenario {scenario!r}; there are {', '.join(SCENARIOS)}")
    return scenario


def _named(world: str) -> World:
    from quakewake.simulation.world import WORLDS

    if world not in WORLDS:
        raise click.UsageError(f"no world {world!r}; there are {', '.join(WORLDS)}")
    return WORLDS[world]
