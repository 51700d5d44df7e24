"""The network's Prometheus metrics. Each counts this process only."""

from __future__ import annotations

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram

_BUCKETS_S = (0.001, 0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0)


class Metrics:
    def __init__(self, registry: CollectorRegistry) -> None:
        def gauge(name: str, text: str, *labels: str) -> Gauge:
            return Gauge(f"quakewake_{name}", text, labels, registry=registry)

        def counter(name: str, text: str, *labels: str) -> Counter:
            return Counter(f"quakewake_{name}", text, labels, registry=registry)

        def seconds(name: str, text: str) -> Histogram:
            return Histogram(f"quakewake_{name}", text, buckets=_BUCKETS_S, registry=registry)

        self.phones = gauge("phones", "Phones connected here that have sent a status")
        self.steered = gauge("phones_steered", "Of those, how many run the current steering")
        self.cannot_confirm = gauge("cannot_confirm", "1 if those online could confirm nothing")
        self.regions = gauge("regions", "Regions whose associator runs here")
        self.heard = gauge("associator_phones", "Phones that those associators hear")
        self.unwritten = gauge("journal_waiting", "Reports and alerts not yet in the database")
        self.undelivered = gauge("deliveries_waiting", "Push and webhooks still to send", "courier")
        self.triggers = counter("triggers", "Triggers received", "outcome")
        self.versions = counter("alert_versions", "Versions of events seen", "kind")
        self.alerts_sent = counter("alerts_sent", "Alerts written to phones' sockets")
        self.deliveries = counter("deliveries", "Push and webhook attempts", "courier", "outcome")
        self.lag = seconds("associator_lag_seconds", "From a report's receipt to its association")
        self.fan_out = seconds("fan_out_seconds", "Writing one alert to all phones in reach")
