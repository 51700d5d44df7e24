import gc
import sys
import time
import weakref

import pytest

from quakewake.server.process.garbage import Collector


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.mark.parametrize(("module", "gauge"), [(time, "monotonic"), (sys, "getallocatedblocks")])
def test_survivors_are_scanned_again_only_after_a_time_or_growth(monkeypatch, module, gauge):
    try:
        collector, survivor = Collector(), Cycle()
        young, old = weakref.ref(Cycle()), weakref.ref(survivor)
        collector.step()
        del survivor
        collector.step()
        assert (young(), old() is None) == (None, False)

        with monkeypatch.context() as patch:
            patch.setattr(module, gauge, lambda: 10**12)
            collector.step()
        assert old() is None
    finally:
        gc.unfreeze()
