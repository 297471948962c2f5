"""Gathers from the server what a station's district holds."""
from dataclasses import dataclass
from typing import List, Optional

from qgis.core import QgsFeedback, QgsGeometry, QgsPointXY, QgsWkbTypes

from ..language.translator import Translator
from ..layers.features import bbox_of, geojson_of, geometry_of
from ..server.client import Client, Failure, Json


@dataclass
class District:
    station: Json
    outline: QgsGeometry
    # Says where the outline comes from.
    basis: str
    hydrant_distance_m: int
    unit_codes: List[str]
    # These are GeoJSON features. The last two are None where they do not apply.
    bands: List[Json]
    stations: List[Json]
    hospitals: List[Json]
    hydrants: Optional[List[Json]] = None
    dry_streets: Optional[List[Json]] = None


def point_of(station: Json) -> QgsGeometry:
    return QgsGeometry.fromPointXY(QgsPointXY(station["lon"], station["lat"]))


def clip(features: List[Json], outline: QgsGeometry) -> List[Json]:
    """Returns the parts of the features that are inside the outline."""
    engine = QgsGeometry.createGeometryEngine(outline.constGet())
    engine.prepareGeometry()
    clipped = []
    for feature in features:
        shape = geometry_of(feature["geometry"])
        if shape.isEmpty() or not engine.intersects(shape.constGet()):
            continue
        kind = shape.type()
        if kind != QgsWkbTypes.GeometryType.PointGeometry:
            if not engine.contains(shape.constGet()):
                shape = shape.makeValid().intersection(outline)
            # Where a shape only touches the outline, the intersection has parts of a lower dimension.
            shape.convertGeometryCollectionToSubclass(kind)
            shape.convertToMultiType()
        if not shape.isEmpty() and shape.type() == kind:
            clipped.append({"geometry": geojson_of(shape), "properties": feature["properties"]})
    return clipped


def read_district(client: Client, station: Json, outline: Optional[QgsGeometry], basis: str, hydrant_distance_m: int,
                  feedback: QgsFeedback) -> District:
    """With no outline, the district is what the station reaches. Raises Failure."""
    def features(path: str, **query: object) -> List[Json]:
        return list(client.call(path, query, feedback=feedback)["features"])

    is_fire = station["decoded"]["kind"] == "fire_station"
    bands = features("/api/v1/coverage/areas", sites=f"{station['lat']},{station['lon']}", stations="false",
                     service="fire" if is_fire else "ems")
    bands = [band for band in bands if band["properties"]["minutes"] and band["geometry"]]
    if outline is None:
        if not bands:
            raise Failure(Translator()("reaches_nothing"))
        reached = QgsGeometry.unaryUnion([geometry_of(band["geometry"]).makeValid() for band in bands])
        # A park or an airfield has no streets to reach, but it is part of the district around it.
        outline = QgsGeometry.unaryUnion([reached.removeInteriorRings()])
    box = outline.boundingBox()
    surroundings = bbox_of(box.buffered(max(box.width(), box.height())))
    units = [unit["properties"] for unit in features("/layers/units.geojson")]
    district = District(station, outline, basis, hydrant_distance_m,
                        [unit["code"] for unit in units if unit["station"] == station["code"]], clip(bands, outline),
                        features("/layers/stations.geojson", bbox=surroundings),
                        features("/layers/hospitals.geojson", bbox=surroundings))
    if is_fire:
        district.hydrants = clip(features("/layers/hydrants.geojson", bbox=bbox_of(box)), outline)
    if is_fire and any(band["properties"]["basis"] == "road" for band in bands):
        district.dry_streets = clip(features("/api/v1/coverage/streets", bbox=bbox_of(box), distance=hydrant_distance_m), outline)
    return district
