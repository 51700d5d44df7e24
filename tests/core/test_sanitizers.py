import subprocess
from pathlib import Path

import pytest

from tests.requirements import ROOT

pytestmark = pytest.mark.slow

FLAGS = (
    "-std=gnu11 -O1 -g -Wall -Wextra -Werror -fno-sanitize-recover=all "
    "-fsanitize=address,undefined,float-cast-overflow,float-divide-by-zero"
)


def test_kernels_are_clean_under_the_sanitizers(tmp_path):
    source, program = Path(__file__).with_name("exercise.c"), tmp_path / "exercise"
    include = f"-I{ROOT / 'wasm_core' / 'src'}"
    subprocess.run(["cc", *FLAGS.split(), include, source, "-lm", "-o", program], check=True)
    run = subprocess.run([program], capture_output=True, text=True, timeout=300)
    assert (run.returncode, run.stderr) == (0, "")
    assert int(run.stdout) > 10_000
