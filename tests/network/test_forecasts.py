"""One forecast for the sockets, the released page, push and CAP; and the names of places."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

from quakewake.association import Disc
from quakewake.geography.towns import landmark
from quakewake.network.alerts import NOTICE_MMI, SIREN_MMI, Alert, Source, make_alert
from quakewake.network.delivery.cap import cap_message
from quakewake.network.delivery.push import compose
from tests.network.phones import place
from tests.requirements import ROOT

NOW = 1.8e9
EPICENTRE = (38.22, -122.31)
ALONG_THE_FAULT, OPPOSITE, BEYOND = (place(EPICENTRE, km) for km in (90, -60, -600))
SHAKING = (
    Disc(*EPICENTRE, 150, 3),
    Disc(*EPICENTRE, 30, 5),
    Disc(*EPICENTRE, 10, 6),
    Disc(*ALONG_THE_FAULT, 20, 5),
)


def alert_of(shaking=SHAKING, **kind):
    return make_alert("e", 1, NOW, Source(NOW, *EPICENTRE, 10, 6.4, shaking=shaking), **kind)


def test_sirens_are_sent_before_nearer_notices():
    lats, lons = zip(OPPOSITE, BEYOND, ALONG_THE_FAULT, EPICENTRE, strict=True)
    alert = alert_of()
    assert alert.expects(SIREN_MMI, lats, lons).tolist() == [False, False, True, True]
    assert alert.expects(NOTICE_MMI, lats, lons).tolist() == [True, False, True, True]
    assert alert.in_order(lats, lons) == [3, 2, 0]
    assert alert.in_order([], []) == []
    assert not alert_of(()).expects(NOTICE_MMI, lats, lons).any()


def test_a_page_that_reads_only_intensity_misses_no_siren_and_no_notice():
    alert = alert_of()
    distances, intensities = np.transpose(alert.intensity)
    assert np.all(np.diff(distances) > 0)
    assert np.all(np.diff(intensities) < 0)
    assert [int(alert.mmi_at(km) + 0.5) for km in (5, 29, 109, 149, 152)] == [6, 5, 5, 3, 1]
    assert alert.mmi_at(112) < SIREN_MMI


def test_an_alert_survives_storage():
    assert Alert.model_validate_json(alert_of().model_dump_json()) == alert_of()


def test_cap_areas_are_the_discs():
    message = ElementTree.fromstring(cap_message(alert_of(), [], "a@b", "https://b/"))
    areas = [
        [float(circle.text.split()[1]) for circle in area.iterfind("{*}circle")]
        for area in message.iterfind("{*}info/{*}area")
    ]
    assert areas == [[30, 20], [150]]
    assert message.findtext("{*}info/{*}headline").endswith("6.4, 9 km S of Napa")


@pytest.mark.parametrize("language", ["en", "es", "ja", "tr", "id", "el"])
def test_push_names_the_place_and_says_where_shaking_will_be_strong(language):
    texts = json.loads((ROOT / "web/locales" / language / "push.json").read_text("utf-8"))
    weak, strong = (compose(texts, alert_of(), 90, "mi", each)["body"] for each in (False, True))
    assert "Napa" in weak
    assert texts["push.distance.mi"].format(distance=6) in weak
    sentence = texts["push.strong"].format(rest="")
    assert (sentence in weak, sentence in strong) == (False, True)


@pytest.mark.parametrize(
    ("lat", "lon", "words"),
    [
        (38.30, -122.29, "Napa"),
        (38.297, 142.373, "95 km E of Ishinomaki"),
        (-16.5, -179.9, "79 km E of Labasa"),
        (-50, -130, "None"),
        (90, 0, "None"),
    ],
)
def test_places_have_names_unless_no_town_is_near(lat, lon, words):
    assert str(landmark(lat, lon)) == words
