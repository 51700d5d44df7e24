"""Where things are: distances on the sphere, the public's coarse cells, and the names of towns."""

from quakewake.geography.sphere import (
    EARTH_RADIUS_KM,
    KM_PER_DEGREE,
    P_KM_S,
    S_KM_S,
    Floats,
    LocalFrame,
    azimuth_deg,
    distance_km,
    unit_vectors,
    wrap_longitude,
)

# Of H3's hexagons: about 6 km across and 36 km², some thirty times the square that a phone rounds
# its position to. Nothing finer is ever told of where phones are.
CELL_RESOLUTION = 6

__all__ = [
    "CELL_RESOLUTION",
    "EARTH_RADIUS_KM",
    "KM_PER_DEGREE",
    "P_KM_S",
    "S_KM_S",
    "Floats",
    "LocalFrame",
    "azimuth_deg",
    "distance_km",
    "unit_vectors",
    "wrap_longitude",
]
