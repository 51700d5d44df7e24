"""The operator's commands for the portal."""

from __future__ import annotations

from urllib.parse import quote

import click

from quakewake.cli.operator.client import Operator, pass_operator


@click.command(epilog="Example: quakewake operator sets")
@pass_operator
def sets(operator: Operator) -> None:
    """List the portal's sets, reported ones first, and the storage in use."""
    answer = operator.request("GET", "/api/v1/operator/sets").json()
    for each in answer["sets"]:
        marks = [each["safety"], *(flag for flag in ("featured", "hidden") if each[flag])]
        if each["reports"]:
            marks.append(f"reports: {each['reports']}")
        click.echo(f"{each['id']}  {_printable(each['title'])}  ({', '.join(marks)})")
        for reason in each["reasons"]:
            click.echo(f"    {_printable(reason)}")
    used_mb, quota_mb = answer["used_bytes"] / 2**20, answer["quota_bytes"] / 2**20
    click.echo(f"{used_mb:,.1f} of {quota_mb:,.0f} MB used.")


@click.command(epilog="Example: quakewake operator feature 3f9a0c1e5b7d2468")
@click.argument("set_id")
@click.option("--undo", is_flag=True, help="Stop featuring it.")
@pass_operator
def feature(operator: Operator, set_id: str, undo: bool) -> None:
    """Offer a safe set to the phones that follow the featured sets of its region."""
    title = _moderate(operator, set_id, featured=not undo)
    click.echo(f"{title} is {'no longer' if undo else 'now'} featured.")


@click.command(epilog="Example: quakewake operator hide 3f9a0c1e5b7d2468")
@click.argument("set_id")
@click.option("--undo", is_flag=True, help="Show it again.")
@pass_operator
def hide(operator: Operator, set_id: str, undo: bool) -> None:
    """Take a set out of the portal and out of live sync."""
    title = _moderate(operator, set_id, hidden=not undo)
    click.echo(f"{title} is {'no longer' if undo else 'now'} hidden.")


@click.command(
    "dismiss-reports", epilog="Example: quakewake operator dismiss-reports 3f9a0c1e5b7d2468"
)
@click.argument("set_id")
@pass_operator
def dismiss_reports(operator: Operator, set_id: str) -> None:
    """Forget the reports against a set."""
    click.echo(f"{_moderate(operator, set_id, clear_reports=True)} has no reports now.")


@click.command("delete-set", epilog="Example: quakewake operator delete-set 3f9a0c1e5b7d2468 --yes")
@click.argument("set_id")
@click.confirmation_option(prompt="Delete this set and all its versions for good?")
@pass_operator
def delete_set(operator: Operator, set_id: str) -> None:
    """Delete a set, which frees its share of the quota."""
    operator.request("DELETE", _path(set_id))
    click.echo("Deleted.")


def _moderate(operator: Operator, set_id: str, **change: bool) -> str:
    title = operator.request("PATCH", _path(set_id), json=change).json()["title"]
    return f'"{_printable(title)}"'


def _path(set_id: str) -> str:
    return f"/api/v1/operator/sets/{quote(set_id, safe='')}"


def _printable(text: str) -> str:
    """Strangers wrote it, and it must not drive the operator's terminal."""
    return "".join(each if each.isprintable() else " " for each in text)


commands: list[click.Command] = [sets, feature, hide, dismiss_reports, delete_set]
