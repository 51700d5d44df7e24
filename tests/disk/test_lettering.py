import io
import warnings

from matplotlib.figure import Figure

from quakewake.disk.lettering import lettered
from tests.requirements import require


def test_a_name_in_any_script_is_drawn_or_spelled_out():
    shown, font = lettered("地震の記録 지진 \U0010fffd.csv")
    require(shown.startswith("地震の記録 지진"), "no CJK font is installed")
    assert shown.endswith(r"\U0010fffd.csv")
    figure = Figure(figsize=(3, 1))
    figure.suptitle(shown, **font)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        for kind in ("png", "pdf"):
            figure.savefig(io.BytesIO(), format=kind)
