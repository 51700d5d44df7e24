"""QuakeWake's detectors. Standard library only: the same code runs in Pyodide and on servers.

The names exported here are public. docs/formats-and-api.md lists the few others that are.
"""

from .detectors import DETECTOR_NAMES, Detector, create_detector, describe_parameters
from .events import Alarm, AlarmEnd, AlarmPeak, Event, Status, Trigger
from .parameters import Parameter

__all__ = [
    "DETECTOR_NAMES",
    "Alarm",
    "AlarmEnd",
    "AlarmPeak",
    "Detector",
    "Event",
    "Parameter",
    "Status",
    "Trigger",
    "create_detector",
    "describe_parameters",
]
