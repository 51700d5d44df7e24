"""`quakewake export-site`."""

from __future__ import annotations

from pathlib import Path

import click


@click.command("export-site", epilog="Example: quakewake export-site public/alarm")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace another site's index.html in DIR.")
def command(folder: Path, force: bool) -> None:
    """Write the alarm alone to DIR, for any static HTTPS host and any sub-path."""
    from quakewake.foundation.settings import NOT_BUILT, Settings, StartupError
    from quakewake.server.page.site_export import export_site

    try:
        site_dir = Settings.from_environment().site_dir
        if not (site_dir / "index.html").is_file():
            raise click.ClickException(NOT_BUILT)
        if folder.resolve().is_relative_to(site_dir.resolve()):
            raise click.ClickException(f"{folder} lies inside the page's own folder")
        page = folder / "index.html"
        if page.exists() and b"quakewake-static" not in page.read_bytes() and not force:
            raise click.ClickException(f"{page} is another site's; choose a new folder, or --force")
        export_site(site_dir, folder)
    except (StartupError, OSError) as error:
        raise click.ClickException(str(error)) from error
    click.echo(f"Wrote the alarm to {folder}. Serve it over HTTPS: phones give motion only there.")
