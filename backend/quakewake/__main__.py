"""`python -m quakewake` is the `quakewake` command."""

from quakewake.cli import main

main()
