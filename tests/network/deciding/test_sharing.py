"""The rules by which regions and processes share one picture."""

import h3
from hypothesis import given, settings
from hypothesis import strategies as st

from quakewake.association import Offline, Status, Trigger
from quakewake.geography import LocalFrame
from quakewake.network.alerts import Source
from quakewake.network.cells import MAX_CELLS, cell_at, coverage_map
from quakewake.network.deciding.recent_alerts import MEMORY_S, Ledger, Speaker
from quakewake.network.deciding.regions import HALO_KM, TEN_DEGREES, WHOLE_WORLD
from quakewake.network.reports import Presence, Report, departure

NOW = 1.8e9
WEST, EAST = Speaker(region="west", run="1"), Speaker(region="east", run="1")


def source(phones, magnitude=5.0, lat=0.0, origin=NOW):
    return Source(origin, lat, 0.0, 10.0, magnitude, phones=phones)


def issue(ledger, speaker, estimate, retracted=False, event="e"):
    bulletin = ledger.draft(event, estimate, retracted, speaker, estimate.origin + 5)
    if bulletin is None:
        return None
    assert ledger.record(bulletin)
    assert not ledger.record(bulletin)
    return bulletin.alert.version


def test_across_a_border_the_better_informed_speaks():
    ledger = Ledger()
    assert issue(ledger, WEST, source(5)) == 1
    assert ledger.identify("other", source(5, lat=0.1), taken=()) == "e"
    assert issue(ledger, EAST, source(5, 5.2)) is None
    assert issue(ledger, EAST, source(9), retracted=True) is None
    assert issue(ledger, EAST, source(9)) == 2
    assert issue(ledger, WEST, source(8, 5.5)) is None
    assert issue(ledger, EAST, source(3), retracted=True) == 3


def test_a_successor_repeats_nothing_and_needs_evidence():
    ledger, successor = Ledger(), Speaker(region="west", run="2")
    issue(ledger, WEST, source(40))
    assert issue(ledger, successor, source(40)) is None
    assert issue(ledger, successor, source(4, 3.0)) is None
    assert issue(ledger, successor, source(38, 5.3)) == 2


def test_separate_earthquakes_stay_separate():
    ledger = Ledger()
    issue(ledger, WEST, source(5))
    assert ledger.identify("twin", source(5, lat=0.3), taken={"e"}) == "twin"
    assert ledger.identify("far", source(5, lat=2), taken=()) == "far"
    assert ledger.identify("aftershock", source(5, origin=NOW + 45), taken=()) == "aftershock"


def test_old_news_is_never_issued_and_is_forgotten():
    ledger = Ledger()
    assert ledger.draft("e", source(5), False, WEST, NOW + 280) is None
    assert issue(ledger, WEST, source(5), retracted=True) is None
    issue(ledger, WEST, source(5))
    assert (len(ledger.active(NOW + 10)), ledger.active(NOW + 280)) == (1, [])
    issue(ledger, WEST, source(5, origin=NOW + MEMORY_S + 1), event="later")
    assert not ledger.knows("e")


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(-170, 170), st.floats(-170, 170))
def test_a_phone_is_heard_by_every_region_within_the_halo(lat, lon, east_km, north_km):
    epicentre = map(float, LocalFrame(lat, lon).to_degrees(east_km, north_km))
    assert TEN_DEGREES.home(*epicentre) in TEN_DEGREES.within(lat, lon, HALO_KM)
    assert WHOLE_WORLD.within(lat, lon, HALO_KM) == {WHOLE_WORLD.home(0, 0)}


def test_an_old_sockets_end_does_not_take_a_returned_phone_offline():
    old = Report("status", 1.0, "a.1", "phone", 10, 20, True)
    new = old._replace(at=2.0, link="b.1")
    trigger = Report.decode(new._replace(type="trigger", at=5.0, onset=4.5, pga_ms2=1).encode())
    presence = Presence()
    reports = (old, new, departure(old, 3.0), departure(new, 4.0), trigger)
    kinds = [[type(message) for message in presence.messages(report)] for report in reports]
    assert kinds == [[Status], [Status], [], [Offline], [Status, Trigger]]


def test_coverage_is_coarsened_without_losing_a_phone():
    coverage = dict.fromkeys(h3.grid_disk(cell_at(0, 180), 40), (3, 1))
    cells = coverage_map(coverage, (170, -10, -170, 10)).features
    assert len(cells) <= MAX_CELLS < len(coverage)
    assert sum(cell["properties"]["phones"] for cell in cells) == 3 * len(coverage)
    for cell in cells:
        lons = [lon for lon, _ in cell["geometry"]["coordinates"][0]]
        assert max(lons) - min(lons) < 1
    assert coverage_map(coverage, (-170, -10, 170, 10)).features == []
