"""Points on the Earth or in the sky: which column is which, and where that is on a unit sphere."""

import numpy as np

from matchgraph.inputs import headings
from matchgraph.inputs.clouds import Cloud
from matchgraph.kernels.arrays import Array
from matchgraph.model.errors import brief, counted, warn

EARTH_RADIUS = 6371.0088  # kilometres: the mean radius

_IN_FULL = {
    "latitude": "longitude",
    "latitud": "longitud",
    "latitudine": "longitudine",
    "breitengrad": "l\u00e4ngengrad",
    "\u0448\u0438\u0440\u043e\u0442\u0430": "\u0434\u043e\u043b\u0433\u043e\u0442\u0430",
    "\u7def\u5ea6": "\u7d4c\u5ea6",
    "\u7eac\u5ea6": "\u7ecf\u5ea6",
    "\uc704\ub3c4": "\uacbd\ub3c4",
}
LATITUDES, LONGITUDES = {"lat", *_IN_FULL}, {"lon", "lng", "long", *_IN_FULL.values()}
_UP = LATITUDES | {"y", "dec", "declination", "north", "northing"}
_ACROSS = LONGITUDES | {"x", "ra", "east", "easting"}


def on_the_sphere(tops: Cloud, bottoms: Cloud) -> list[Array]:
    """Sides that have the same names are in the same order by now."""
    for cloud in (tops, bottoms):
        if len(cloud.axes) != 2 and cloud.labels:
            raise ValueError(
                f"{cloud.name} has {counted(len(cloud.axes), 'coordinate')}; for haversine, give a "
                "latitude and a longitude in degrees"
            )
    named = (each for each in (tops, bottoms) if each.labels and isinstance(each.axes[0], str))
    for cloud in [each for each in named if _latitude_of(each) is None][:1]:
        first, second = map(brief, cloud.axes)
        warn(
            f"{cloud.name}: {first} was taken as the latitude and {second} as the longitude; name "
            "them 'lat' and 'lon' to say which is which"
        )
    return [_unit_vectors(each) if each.labels else np.empty((0, 3)) for each in (tops, bottoms)]


def latitude_first(cloud: Cloud) -> Cloud:
    return cloud.along(cloud.axes[::-1]) if _latitude_of(cloud) == 1 else cloud


def _latitude_of(cloud: Cloud) -> int | None:
    """Return which of two axes is the latitude, if their names tell. Plain words count first."""
    first, second = (set(headings.words(str(axis))) for axis in cloud.axes)
    for up, across in ((LATITUDES, LONGITUDES), (_UP, _ACROSS)):
        votes = bool(first & up or second & across), bool(first & across or second & up)
        if votes[0] != votes[1]:
            return int(votes[1])
    return None


def _unit_vectors(cloud: Cloud) -> Array:
    cloud = latitude_first(cloud)
    cure = "; give the latitude first, from -90 to 90 degrees, and then the longitude"
    cloud.refuse(np.abs(cloud.coordinates) > [90, 360], cure)
    latitude, longitude = np.radians(cloud.coordinates).T
    ring = np.cos(latitude)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], axis=1)
