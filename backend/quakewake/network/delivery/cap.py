"""Alerts in the OASIS Common Alerting Protocol 1.2, and the Atom feed that lists them."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, tostring

from quakewake.network.alerts import NOTICE_MMI, SIREN_MMI, Alert

CAP_NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
ATOM_NAMESPACE = "http://www.w3.org/2005/Atom"
# Hubs poll every few minutes and drop what has expired, so a message outlasts the shaking.
_VALID_S = 3600.0
# The least intensity at the worst place for each of CAP's severities.
_SEVERITIES = ((7.5, "Extreme"), (5.5, "Severe"), (SIREN_MMI, "Moderate"), (0.0, "Minor"))


def cap_message(alert: Alert, earlier: Sequence[Alert], sender: str, site: str) -> bytes:
    """One version as CAP. `earlier` are the versions it supersedes; `site` ends with a slash."""
    root = Element("alert", xmlns=CAP_NAMESPACE)
    retracted = alert.status == "retracted"
    _add(
        root,
        identifier=_identifier(alert),
        sender=sender,
        sent=_instant(alert.at),
        status="Exercise" if alert.drill else "Actual",
        msgType="Cancel" if retracted else "Update" if alert.version > 1 else "Alert",
        scope="Public",
    )
    if alert.drill:
        _add(root, note="This is a drill. There is no earthquake.")
    if earlier:
        references = (f"{sender},{_identifier(old)},{_instant(old.at)}" for old in earlier)
        _add(root, references=" ".join(references))
    _add(root, incidents=alert.event)
    info = SubElement(root, "info")
    _add(
        info,
        language="en",
        category="Geo",
        event="Earthquake",
        responseType="AllClear" if retracted else "None" if alert.drill else "Execute",
        urgency="Past" if retracted else "Immediate",
        severity=next(name for least, name in _SEVERITIES if alert.mmi_at(0) >= least),
        certainty="Unlikely" if retracted else "Likely",
        onset=_instant(alert.origin),
        expires=_instant(max(alert.expires, alert.at + _VALID_S)),
        senderName="QuakeWake community network",
        headline=_headline(alert),
        description="An automatic estimate from volunteers' phones. It is not an official warning.",
    )
    if not retracted and not alert.drill:
        _add(info, instruction="Drop, cover and hold on.")
    _add(info, web=site)
    _add(SubElement(info, "parameter"), valueName="shaking_until", value=_instant(alert.expires))
    for name in ("lat", "lon", "depth_km", "magnitude", "phones"):
        _add(SubElement(info, "parameter"), valueName=name, value=str(getattr(alert, name)))
    for mmi, numeral in ((SIREN_MMI, "V"), (NOTICE_MMI, "III")):
        if discs := alert.discs(mmi):
            area = SubElement(info, "area")
            _add(area, areaDesc=f"Intensity {numeral} or more expected")
            for lat, lon, radius_km, _ in discs:
                _add(area, circle=f"{lat},{lon} {radius_km:.1f}")
    return _document(root)


def atom_feed(alerts: Sequence[Alert], feed_url: str, now: float) -> bytes:
    """Links to the CAP message of each alert."""
    root = Element("feed", xmlns=ATOM_NAMESPACE)
    updated = max((alert.at for alert in alerts), default=now)
    _add(root, id=feed_url, title="QuakeWake alerts", updated=_instant(updated))
    _add(SubElement(root, "author"), name="QuakeWake community network")
    SubElement(root, "link", rel="self", href=feed_url)
    for alert in alerts:
        url = f"{feed_url}/{alert.event}/{alert.version}"
        entry = SubElement(root, "entry")
        _add(entry, id=url, title=_headline(alert), updated=_instant(alert.at))
        SubElement(entry, "link", rel="alternate", type="application/cap+xml", href=url)
    return _document(root)


def _headline(alert: Alert) -> str:
    prefix = "DRILL: " if alert.drill else "Withdrawn: " if alert.status == "retracted" else ""
    where = f", {alert.near}" if alert.near else ""
    return f"{prefix}Earthquake of about magnitude {alert.magnitude:.1f}{where}"


def _identifier(alert: Alert) -> str:
    return f"{alert.event}-{alert.version}"


def _instant(unix_s: float) -> str:
    # CAP 1.2 section 3.3.2 wants UTC written as -00:00.
    return datetime.fromtimestamp(unix_s, UTC).strftime("%Y-%m-%dT%H:%M:%S-00:00")


def _add(parent: Element, **children: str) -> None:
    for name, text in children.items():
        SubElement(parent, name).text = text


def _document(root: Element) -> bytes:
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))
