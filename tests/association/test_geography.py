import numpy as np
import pytest

from quakewake.geography import LocalFrame, azimuth_deg, distance_km


def test_known_distances_and_directions():
    assert distance_km(0, 0, 90, 0) == pytest.approx(10007.5, abs=0.1)
    assert distance_km(0, 179.5, 0, -179.5) == pytest.approx(111.19, abs=0.01)
    assert azimuth_deg(0, 179.5, [0, -1], [-179.5, 179.5]) == pytest.approx([90, 180])


@pytest.mark.parametrize("centre", [(37.8, -122.2), (-16.8, 179.99), (89.9, 10)])
def test_a_local_frame_keeps_distances_and_inverts(centre):
    frame = LocalFrame(*centre)
    east, north = np.array([0, 120, -80]), np.array([0, 50, -200])
    lat, lon = frame.to_degrees(east, north)
    assert np.all(np.abs(lon) <= 180)
    np.testing.assert_allclose(frame.to_km(lat, lon), [east, north], atol=1e-6)
    assert distance_km(lat[1], lon[1], lat[2], lon[2]) == pytest.approx(320.16, rel=4e-4)


def test_the_centre_of_points_across_the_180th_meridian():
    assert LocalFrame.around([10, 10], [179, -177]).lon == pytest.approx(-179)
