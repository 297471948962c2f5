#include "files/readers/places/locator.hpp"

#include <ogr_api.h>
#include <ogr_geometry.h>

#include <algorithm>

#include "codes/persian.hpp"
#include "files/gdal.hpp"
#include "files/readers/places/place_columns.hpp"
#include "geo/geodesy.hpp"
#include "registry/numbers.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

constexpr std::size_t most_vertices = 1'000'000;

/// A fault of the whole file, which no single row should be blamed for.
class MissingCrs : public InputError {
public:
    using InputError::InputError;
};

/// Maps of the world have corners such as 180.00000000000006, which are past the limit only by rounding.
double rounded_to_limit(double degrees, double limit) {
    return std::abs(degrees) < limit + 1e-7 ? std::clamp(degrees, -limit, limit) : degrees;
}

std::vector<std::string_view> two_halves(std::string_view text) {
    for (const char separator : {';', ',', ' '}) {
        std::vector<std::string_view> halves = split(text, separator);
        std::erase(halves, "");
        if (halves.size() == 2) {
            return halves;
        }
    }
    refuse("'{}' is not a latitude and a longitude, such as 35.7, 51.4", printable(text));
}

void collect_parts(const OGRGeometryCollection& collection, OGRMultiPoint& points,
                   OGRMultiPolygon& polygons) {
    for (const OGRGeometry* part : collection) {
        const OGRwkbGeometryType type = wkbFlatten(part->getGeometryType());
        if (type == wkbPoint) {
            points.addGeometry(part);
        } else if (type == wkbPolygon) {
            polygons.addGeometry(part);
        } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
            collect_parts(*part->toGeometryCollection(), points, polygons);
        }
    }
}

/// An outline often comes with a point for its label. Returns the part that suits the layer, or null.
std::unique_ptr<OGRGeometry> main_part(const OGRGeometryCollection& collection, bool prefers_area) {
    auto points = std::make_unique<OGRMultiPoint>();
    auto polygons = std::make_unique<OGRMultiPolygon>();
    collect_parts(collection, *points, *polygons);
    if (points->getNumGeometries() == 1 && (!prefers_area || polygons->IsEmpty() != 0)) {
        return points;
    }
    return polygons->IsEmpty() != 0 ? nullptr : std::move(polygons);
}

}  // namespace

struct Locator::State {
    /// A coordinate system, and the transformation from it to WGS 84.
    struct System {
        /// This is null for WGS 84 itself.
        std::unique_ptr<OGRCoordinateTransformation> transformation;
        bool is_projected = false;
        bool is_utm = false;
        /// True if the user named the system. Coordinates that look swapped are then left as they are.
        bool is_given = false;
        OGRSpatialReference definition;
        std::string name = "WGS 84";

        System() = default;

        System(const OGRSpatialReference& crs, bool given)
            : is_projected(crs.IsProjected() != 0),
              is_utm(crs.GetUTMZone() != 0),
              is_given(given),
              definition(crs),
              name(printable(crs.GetName() == nullptr ? "?" : crs.GetName())) {
            if (!is_wgs84(crs)) {
                const OGRSpatialReference target = wgs84();
                transformation.reset(OGRCreateCoordinateTransformation(&crs, &target));
                if (!transformation) {
                    throw MissingCrs(
                        "its coordinate system cannot be turned into WGS 84; give the right one with --crs");
                }
            }
        }
    };

    const ReadOptions& options;
    std::optional<System> given;
    std::map<std::string, System> named;
    const OGRSpatialReference* file_crs = nullptr;
    System of_file;
    System degrees;
    std::map<int, System> zones;
    bool may_swap = true;

    Position convert(double x, double y, const System& system, Table& table, std::size_t number) {
        if (table.crs.empty()) {
            table.crs = system.name;
        }
        if (!system.is_projected && std::abs(x) + std::abs(y) > 10'000) {
            throw MissingCrs(
                fmt::format("{} {}: X {}, Y {} are not degrees, so give their system with --crs. Iran's UTM "
                            "zones 38 to 41 are EPSG:32638, "
                            "EPSG:32639, EPSG:32640 and EPSG:32641 on WGS 84, or EPSG:2058 to EPSG:2061 on "
                            "ED50(ED77), about 177 m away",
                            table.unit, number, x, y));
        }
        if (x == 0 && y == 0) {
            throw InputError(std::string(zero_place_fault));
        }
        if (system.is_utm && (x < 1000 || x > 1'500'000)) {
            refuse("X {} is no UTM easting; X and Y may be swapped, or in degrees", x);
        }
        may_swap &= !system.transformation && !system.is_given;
        if (system.transformation && system.transformation->Transform(1, &x, &y) == 0) {
            refuse("its place is outside its coordinate system");
        }
        return {Latitude::degrees(rounded_to_limit(y, 90)), Longitude::degrees(rounded_to_limit(x, 180))};
    }

    Geometry area(std::unique_ptr<OGRGeometry> geometry, const System& system, Table& table,
                  std::size_t number) {
        const std::unique_ptr<OGRGeometry> polygons(
            OGRGeometryFactory::forceTo(geometry.release(), wkbMultiPolygon));
        if (!polygons || wkbFlatten(polygons->getGeometryType()) != wkbMultiPolygon) {
            refuse("a zone needs a polygon, or a point and a radius in metres");
        }
        if (polygons->WkbSize() / 16 > most_vertices) {
            refuse("its outline has more than {} corners", most_vertices);
        }
        polygons->closeRings();
        if (polygons->IsValid() == 0) {
            refuse(
                "its outline is not a valid polygon: it may cross itself. QGIS's Fix Geometries mends that");
        }
        MultiPolygon made;
        for (const OGRPolygon* polygon : *polygons->toMultiPolygon()) {
            Polygon& rings = made.emplace_back();
            for (const OGRLinearRing* ring : *polygon) {
                Line& line = rings.emplace_back();
                for (const OGRPoint& point : *ring) {
                    line.push_back(convert(point.getX(), point.getY(), system, table, number));
                }
            }
            orient(rings);
        }
        return made;
    }

    Geometry shape(const OGRGeometry& geometry, const System& system, Table& table, std::size_t number) {
        if (geometry.IsEmpty() != 0) {
            return {};
        }
        const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
        if (type == wkbPoint) {
            return convert(geometry.toPoint()->getX(), geometry.toPoint()->getY(), system, table, number);
        }
        if (type == wkbMultiPoint && geometry.toMultiPoint()->getNumGeometries() == 1) {
            return shape(*geometry.toMultiPoint()->getGeometryRef(0), system, table, number);
        }
        if (type == wkbGeometryCollection) {
            if (const auto part = main_part(*geometry.toGeometryCollection(), options.target == "zones")) {
                return shape(*part, system, table, number);
            }
        }
        std::unique_ptr<OGRGeometry> linear(geometry.getLinearGeometry());
        if (options.target == "zones") {
            return area(std::move(linear), system, table, number);
        }
        const std::unique_ptr<OGRGeometry> inside(
            linear->getDimension() == 2
                ? OGRGeometry::FromHandle(OGR_G_PointOnSurface(OGRGeometry::ToHandle(linear.get())))
                : nullptr);
        if (!inside) {
            refuse("it is a {}, and must be a point or a building's outline", geometry.getGeometryName());
        }
        table.note("outlines are taken by a point inside them");
        return shape(*inside, system, table, number);
    }

    const System& system_named(const std::string& name) {
        if (given || name.empty()) {
            return given ? *given : degrees;
        }
        const auto known = named.find(name);
        return known != named.end() ? known->second
                                    : named.try_emplace(name, parse_untrusted_crs(name), false).first->second;
    }

    /// Returns the system of a row that names its UTM zone. The datum is that of --crs, or else WGS 84.
    const System& system_of_zone(const Value& cell) {
        const std::optional<int> zone = parse_utm_zone(to_text(cell));
        if (!zone) {
            refuse("'{}' is not a UTM zone, such as 39", printable(to_text(cell)));
        }
        if (!zones.contains(*zone)) {
            OGRSpatialReference crs;
            const OGRSpatialReference datum = given ? given->definition : wgs84();
            crs.CopyGeogCSFrom(&datum);
            crs.SetUTM(*zone, TRUE);
            crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
            System& made = zones.try_emplace(*zone, crs, true).first->second;
            const char* datum_name = datum.GetAttrValue("GEOGCS");
            made.name = fmt::format("{} / UTM", printable(datum_name == nullptr ? "?" : datum_name));
        }
        return zones.at(*zone);
    }

    Geometry from_wkt(std::string text, std::string crs, Table& table, std::size_t number) {
        if (const std::size_t end = text.find(';'); text.starts_with("SRID=") && end != std::string::npos) {
            crs = text.substr(5, end - 5);
            text.erase(0, end + 1);
        }
        OGRGeometry* parsed = nullptr;
        OGRGeometryFactory::createFromWkt(normalize(text).c_str(), nullptr, &parsed);
        const std::unique_ptr<OGRGeometry> geometry(parsed);
        if (!geometry) {
            refuse("'{}' is not WKT, such as POINT(51.4 35.7)", printable(text, 40));
        }
        return shape(*geometry, system_named(crs), table, number);
    }

    Geometry from_pair(const Value& east, const Value& north, const System& system, Table& table,
                       std::size_t number) {
        if (is_null(east) || is_null(north)) {
            refuse("it has only one of its two coordinates");
        }
        const auto read = [&](const Value& typed, std::string_view hemispheres) {
            if (!system.is_projected) {
                try {
                    return registry::parse_degrees(typed, hemispheres);
                } catch (const InputError&) {
                    // Metres with grouped digits are read as a number, which later asks the user for --crs.
                    // Anything else is a bad angle.
                    if (std::ranges::count_if(normalize(to_text(typed)),
                                              [](char c) { return c == ',' || c == '.'; }) < 2) {
                        throw;
                    }
                }
            }
            return registry::parse_number(typed, {1000, 1e8});
        };
        return convert(read(east, "EW"), read(north, "NS"), system, table, number);
    }

    /// Sets the record's geometry from `find`. An error in this one row becomes the record's fault.
    template <typename Find>
    static void attempt(Record& record, Find find) {
        try {
            record.geometry = find();
        } catch (const MissingCrs&) {
            throw;
        } catch (const InputError& error) {
            record.fault = error.what();
        }
    }
};

Locator::Locator(const ReadOptions& options) : state_(std::make_unique<State>(State{options})) {
    if (!options.crs.empty()) {
        state_->given.emplace(
            options.may_name_files ? parse_crs(options.crs) : parse_untrusted_crs(options.crs), true);
    }
}

Locator::~Locator() = default;

bool Locator::may_be_swapped() const {
    return state_->may_swap;
}

void Locator::trust_axis_order() {
    state_->may_swap = false;
}

void Locator::locate(Table& table, Record& record, const OGRGeometry& geometry,
                     const OGRSpatialReference* file_crs) {
    State& state = *state_;
    if (std::exchange(state.file_crs, file_crs) != file_crs) {
        state.of_file = file_crs != nullptr && (file_crs->IsGeographic() != 0 || file_crs->IsProjected() != 0)
                            ? State::System(*file_crs, false)
                            : State::System();
        if (state.given && state.of_file.transformation) {
            table.note(fmt::format("--crs is used in place of the file's own system, {}",
                                   printable(file_crs->GetName())));
        }
    }
    table.is_located = true;
    if (state.options.target != "units") {
        State::attempt(record, [&] {
            return state.shape(geometry, state.given ? *state.given : state.of_file, table, record.number);
        });
    }
}

void Locator::locate_by_columns(Table& table) {
    State& state = *state_;
    const bool is_given_in_metres = state.given && state.given->is_projected;
    const PlaceColumns columns =
        choose_place_columns(table, state.options, is_given_in_metres, !state.given || state.given->is_utm);
    if (!columns.are_used) {
        return;
    }
    if (columns.crs && state.given) {
        table.note(
            fmt::format("--crs is used in place of the column '{}'", printable(table.columns[*columns.crs])));
    }
    if (columns.zone && state.given) {
        table.note(fmt::format("the column '{}' gives each row's UTM zone, in place of the zone of --crs",
                               printable(table.columns[*columns.zone])));
    } else if (columns.zone) {
        table.note(fmt::format(
            "the column '{}' gives each row's UTM zone, and the datum is taken to be WGS 84; if it is "
            "ED50(ED77), which is about 177 m away, add --crs EPSG:2059",
            printable(table.columns[*columns.zone])));
    }
    const GdalErrors quiet;
    for (Record& record : table.records) {
        const auto has = [&](const std::optional<std::size_t>& column) {
            return column && !is_null(record.cells[*column]);
        };
        const auto text = [&](const std::optional<std::size_t>& column) {
            return column ? to_text(record.cells[*column]) : "";
        };
        if (!record.fault.empty()) {
            continue;
        }
        State::attempt(record, [&]() -> Geometry {
            if (has(columns.wkt)) {
                return state.from_wkt(text(columns.wkt), text(columns.crs), table, record.number);
            }
            if (has(columns.east) || has(columns.north)) {
                const bool uses_zone = columns.zone && (state.given || !has(columns.crs));
                const State::System& system = uses_zone ? state.system_of_zone(record.cells[*columns.zone])
                                                        : state.system_named(text(columns.crs));
                return state.from_pair(record.cells[*columns.east], record.cells[*columns.north], system,
                                       table, record.number);
            }
            if (!has(columns.both)) {
                return {};
            }
            const std::string pair = normalize(text(columns.both));
            const std::vector<std::string_view> halves = two_halves(pair);
            return state.from_pair(std::string(halves[1]), std::string(halves[0]), state.degrees, table,
                                   record.number);
        });
    }
}

}  // namespace didban::files
