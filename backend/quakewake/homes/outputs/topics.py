"""The MQTT topics, and their description for Home Assistant's discovery."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from quakewake.homes.messages import HomeView

ALARM_TYPES = ("earthquake", "warning", "drill", "test", "stopped")
WARNING_TYPES = ("warning", "update", "retracted", "drill")


@dataclass(frozen=True)
class Topics:
    prefix: str
    discovery_prefix: str

    @property
    def status(self) -> str:
        return f"{self.prefix}/status"

    @property
    def warning(self) -> str:
        return f"{self.prefix}/warning"

    def alarm(self, home: str) -> str:
        return f"{self.prefix}/homes/{home}/alarm"

    def state(self, home: str) -> str:
        return f"{self.prefix}/homes/{home}/state"

    def of_network(self) -> dict[str, str]:
        warning = {"state_topic": self.warning, "event_types": WARNING_TYPES}
        return self._describe("network", "event", "Warning", warning)

    def of_home(self, home: HomeView) -> dict[str, str]:
        """All that is retained for a home."""
        state = {
            "listening": sum(phone.state == "listening" for phone in home.phones),
            "missing": [phone.name for phone in home.phones if phone.state == "missing"],
            "phones": [phone.model_dump(exclude={"heard"}) for phone in home.phones],
        }
        alarm = {"state_topic": self.alarm(home.id), "event_types": ALARM_TYPES}
        return {
            self.state(home.id): json.dumps(state),
            **self._describe(home.id, "event", "Alarm", alarm),
            **self._describe_flag(home.id, "Listening", "running"),
            **self._describe_flag(home.id, "Missing", "problem"),
        }

    def cleared(self, home: str) -> dict[str, str]:
        return dict.fromkeys(self.of_home(HomeView(id=home, link_number=0, phones=[])), "")

    def _describe_flag(self, home: str, name: str, device_class: str) -> dict[str, str]:
        details = {
            "state_topic": self.state(home),
            "json_attributes_topic": self.state(home),
            "value_template": f"{{{{ 'ON' if value_json.{name.lower()} else 'OFF' }}}}",
            "device_class": device_class,
        }
        return self._describe(home, "binary_sensor", name, details)

    def _describe(self, part: str, kind: str, name: str, details: dict[str, Any]) -> dict[str, str]:
        device = f"{self.prefix.replace('/', '_')}_{part}"
        config = {
            "name": name,
            "unique_id": f"{device}_{name.lower()}",
            "availability_topic": self.status,
            "qos": 1,
            "device": {"identifiers": [device], "name": f"QuakeWake {part}"},
            **details,
        }
        topic = f"{self.discovery_prefix}/{kind}/{device}/{name.lower()}/config"
        return {topic: json.dumps(config)}
