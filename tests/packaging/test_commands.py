import os
import re
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from quakewake.cli import main


def commands(command=main, path=()):
    yield path
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), (*path, name))


def test_every_help_gives_an_example_with_options_that_exist():
    paths = list(commands())
    assert ("operator", "token") in paths
    for path in paths:
        assert_has_example(path)


def assert_has_example(path):
    result = CliRunner().invoke(main, [*path, "--help"], terminal_width=200, max_content_width=200)
    assert result.exit_code == 0
    usage, found, examples = result.output.partition("Example")
    assert found, path
    (example, *_) = re.findall(rf"{' '.join(['quakewake', *path])}\b.*", examples)
    if "Commands:" not in usage:
        for option in re.findall(r"(?<!\S)--[\w-]+", example.partition("|")[0]):
            assert re.search(rf"{option}\b", usage), (path, option)


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from quakewake.cli import main; main(['--help'], standalone_mode=False);"
        "heavy = {'flask', 'matplotlib', 'obspy', 'scipy'} & set(sys.modules);"
        "sys.exit(' '.join(heavy) or 0)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_output_survives_an_encoding_that_lacks_its_characters(tmp_path):
    rows = (f"{n / 50},0,0,9.8" for n in range(100))
    (tmp_path / "still.csv").write_text("\n".join(["time_s,x_ms2,y_ms2,z_ms2", *rows]))
    result = subprocess.run(
        [sys.executable, "-m", "quakewake", "detect", tmp_path / "still.csv"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp932"},
    )
    assert result.returncode == 0, result.stderr
    assert b"m/s?" in result.stdout


@pytest.mark.parametrize(
    "words", ["simulate quiet --days", "simulate drive --at 0", "train . --effort"]
)
def test_a_range_refuses_nan(words):
    result = CliRunner().invoke(main, [*words.split(), "nan"])
    assert result.exit_code == 2
    assert "nan is not a number" in result.stderr
