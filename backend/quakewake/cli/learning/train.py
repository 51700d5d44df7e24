"""`quakewake train`."""

from __future__ import annotations

from pathlib import Path

import click

from quakewake.cli.learning.options import corpus_options, learning, require_pytorch


@click.command(epilog="Example: quakewake train corpus --out training_sets")
@corpus_options
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="training_sets",
    show_default=True,
    help="Folder to write.",
)
def command(folder: Path, seed: int, effort: float, out: Path) -> None:
    """Rebuild the built-in model, networks, sets and safety reference from a corpus."""
    import shutil
    import tempfile

    from quakewake.learning.corpus import read_corpus
    from quakewake.learning.reference import write_reference
    from quakewake.learning.training.credits import write_credits
    from quakewake.learning.training.folder import gather, train

    with learning() as progress, tempfile.TemporaryDirectory() as scratch:
        corpus = read_corpus(folder)
        require_pytorch()
        out.mkdir(parents=True, exist_ok=True)
        built = Path(scratch, "training_sets")  # so that an interrupted run changes nothing
        train(gather(corpus, seed, effort, progress), built, seed, effort, progress)
        write_reference(built, corpus, seed)
        write_credits(built, corpus)
        shutil.copytree(built, out, dirs_exist_ok=True)
    click.echo(f"Wrote {out}. To use it, reinstall QuakeWake from the checkout that holds it.")
