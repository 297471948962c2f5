#include "store/sqlite/geometry_blob.hpp"

#include <sqlite3.h>

#include <spatialite/gaiageo.h>

#include <cstdlib>
#include <memory>

namespace didban::store {
namespace {

using Collection = std::unique_ptr<gaiaGeomColl, void (*)(gaiaGeomCollPtr)>;
using Encoder = void (*)(gaiaGeomCollPtr, unsigned char**, int*);

Collection make_collection(int type) {
    Collection collection(gaiaAllocGeomColl(), gaiaFreeGeomColl);
    collection->Srid = 4326;
    collection->DeclaredType = type;
    return collection;
}

std::string encode(const Collection& collection, Encoder encoder) {
    unsigned char* bytes = nullptr;
    int size = 0;
    encoder(collection.get(), &bytes, &size);
    const std::unique_ptr<unsigned char, void (*)(void*)> owned(bytes, std::free);
    return {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size)};
}

int length(const Line& line) {
    return static_cast<int>(line.size());
}

void fill(double* coordinates, const Line& line) {
    for (const Position point : line) {
        *coordinates++ = point.lon.degrees();
        *coordinates++ = point.lat.degrees();
    }
}

Line read_ring(const gaiaRing& ring) {
    Line line;
    for (const double* point = ring.Coords; length(line) < ring.Points; point += 2) {
        line.push_back({Latitude::degrees(point[1]), Longitude::degrees(point[0])});
    }
    return line;
}

}  // namespace

std::string to_blob(const Geometry& geometry) {
    if (const auto* point = std::get_if<Position>(&geometry)) {
        const Collection collection = make_collection(GAIA_POINT);
        gaiaAddPointToGeomColl(collection.get(), point->lon.degrees(), point->lat.degrees());
        return encode(collection, gaiaToSpatiaLiteBlobWkb);
    }
    const auto* polygons = std::get_if<MultiPolygon>(&geometry);
    if (polygons == nullptr || polygons->empty()) {
        return {};
    }
    const Collection collection = make_collection(GAIA_MULTIPOLYGON);
    for (const Polygon& rings : *polygons) {
        const int holes = static_cast<int>(rings.size()) - 1;
        gaiaPolygonPtr polygon = gaiaAddPolygonToGeomColl(collection.get(), length(rings.front()), holes);
        fill(polygon->Exterior->Coords, rings.front());
        for (int hole = 0; hole < holes; ++hole) {
            fill(gaiaAddInteriorRing(polygon, hole, length(rings[hole + 1]))->Coords, rings[hole + 1]);
        }
    }
    return encode(collection, gaiaToSpatiaLiteBlobWkb);
}

std::string lines_to_blob(const std::vector<Line>& lines) {
    if (lines.empty()) {
        return {};
    }
    const Collection collection = make_collection(GAIA_MULTILINESTRING);
    for (const Line& line : lines) {
        fill(gaiaAddLinestringToGeomColl(collection.get(), length(line))->Coords, line);
    }
    return encode(collection, gaiaToCompressedBlobWkb);
}

Geometry from_blob(std::string_view blob) {
    const Collection collection(gaiaFromSpatiaLiteBlobWkb(reinterpret_cast<const unsigned char*>(blob.data()),
                                                          static_cast<unsigned>(blob.size())),
                                gaiaFreeGeomColl);
    if (!collection) {
        return {};
    }
    if (const gaiaPoint* point = collection->FirstPoint) {
        return Position{Latitude::degrees(point->Y), Longitude::degrees(point->X)};
    }
    MultiPolygon polygons;
    for (const gaiaPolygon* polygon = collection->FirstPolygon; polygon != nullptr; polygon = polygon->Next) {
        Polygon& rings = polygons.emplace_back(1, read_ring(*polygon->Exterior));
        for (int hole = 0; hole < polygon->NumInteriors; ++hole) {
            rings.push_back(read_ring(polygon->Interiors[hole]));
        }
    }
    return polygons;
}

}  // namespace didban::store
