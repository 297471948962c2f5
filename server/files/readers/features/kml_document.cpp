#include "files/readers/features/kml_document.hpp"

#include <algorithm>
#include <map>

#include "codes/persian.hpp"
#include "files/readers/table_readers.hpp"
#include "files/readers/xml.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Reads "lon,lat,height lon,lat,height". Some programs also put spaces beside the commas. Returns false if
/// the text is anything else.
bool parse_coordinates(std::string_view text, OGRSimpleCurve& line) {
    std::string tight;
    bool has_gap = false;
    for (const char letter : trim(text)) {
        if (static_cast<unsigned char>(letter) <= ' ') {
            has_gap = true;
            continue;
        }
        if (std::exchange(has_gap, false) && letter != ',' && !tight.ends_with(',')) {
            tight += ' ';
        }
        tight += letter;
    }
    for (const std::string_view point : split(tight, ' ')) {
        const std::vector<std::string_view> parts = split(point, ',');
        const std::optional<double> x = parse_decimal(parts[0]);
        const std::optional<double> y =
            parts.size() == 2 || parts.size() == 3 ? parse_decimal(parts[1]) : std::nullopt;
        if (!x || !y) {
            return tight.empty();
        }
        line.addPoint(*x, *y);
    }
    return true;
}

Value typed_value(std::string_view text, std::string_view type) {
    const std::optional<double> number = parse_decimal(text);
    const bool is_whole = type == "int" || type == "uint" || type == "short" || type == "ushort";
    if (number && is_whole && *number == std::floor(*number) && std::abs(*number) < 1e15) {
        return static_cast<std::int64_t>(*number);
    }
    if (number && (type == "float" || type == "double")) {
        return *number;
    }
    if (type == "bool" && (text == "1" || text == "0" || text == "true" || text == "false")) {
        return text == "1" || text == "true";
    }
    return text_cell(text);
}

class KmlParser : public XmlReader {
public:
    explicit KmlParser(KmlDocument& document) : document_(document), folder_(document.folders.size()) {
        document.folders.push_back({"", folder_});
    }

private:
    void on_start(std::string_view name, const XmlAttributes& attributes) override {
        if (parent().empty() && name != "kml" && name != "Document" && name != "Folder") {
            refuse("it cannot be read as {}", "KML");
        }
        if (name == "Folder" || name == "Document") {
            document_.folders.push_back({"", folder_});
            folder_ = document_.folders.size() - 1;
        } else if (name == "SimpleField") {
            types_[std::string(attributes["name"])] = attributes["type"];
        } else if (name == "Placemark") {
            placemark_ = {.folder = folder_};
            shapes_ = std::make_unique<OGRGeometryCollection>();
        } else if (name == "Data" || name == "SimpleData") {
            data_name_ = attributes["name"];
        } else if (name == "Polygon") {
            polygon_.empty();
        } else if (name == "Track") {
            placemark_.tracks.emplace_back();
        } else if (name == "SimpleArrayData" && !placemark_.tracks.empty()) {
            placemark_.tracks.back().arrays.push_back({std::string(attributes["name"]), {}});
        }
    }

    void on_end(std::string_view name, std::string_view text) override {
        if (name == "Folder" || name == "Document") {
            folder_ = document_.folders[folder_].parent;
        } else if (name == "name" && (parent() == "Folder" || parent() == "Document")) {
            document_.folders[folder_].name = to_text(text_cell(text));
        } else if (name == "href" && (parent() == "Link" || parent() == "Url") && !shapes_) {
            document_.links.emplace_back(trim(text));
        } else if (shapes_ && name == "Placemark") {
            end_placemark();
        } else if (shapes_) {
            take_value(name, text);
            take_shape(name, text);
        }
    }

    void take_value(std::string_view name, std::string_view text) {
        const auto set = [&](Properties& values, std::string_view heading, Value value) {
            if (values.size() == most_columns) {
                refuse("it has more than {} columns", most_columns);
            }
            values.emplace_back(heading, std::move(value));
        };
        if (parent() == "Placemark" && (name == "name" || name == "description" || name == "address")) {
            set(placemark_.own_values, name, text_cell(text));
        } else if (name == "phoneNumber") {
            set(placemark_.own_values, "phone", text_cell(text));
        } else if (parent() == "TimeStamp" || parent() == "TimeSpan") {
            set(placemark_.own_values, name == "when" ? "timestamp" : name, text_cell(text));
        } else if (name == "SimpleData") {
            const auto type = types_.find(data_name_);
            set(placemark_.data, data_name_,
                typed_value(trim(text), type == types_.end() ? std::string_view() : type->second));
        } else if (name == "value" && parent() == "Data") {
            set(placemark_.data, data_name_, text_cell(text));
        } else if (!placemark_.tracks.empty()) {
            KmlTrack& track = placemark_.tracks.back();
            if (name == "when" && parent() == "Track") {
                track.times.emplace_back(trim(text));
            } else if (name == "coord") {
                track.places.emplace_back(trim(text));
            } else if (name == "value" && !track.arrays.empty()) {
                track.arrays.back().second.emplace_back(text);
            }
        }
    }

    void take_shape(std::string_view name, std::string_view text) {
        if (name == "coordinates") {
            line_.empty();
            if (!parse_coordinates(text, line_)) {
                placemark_.fault =
                    fmt::format("'{}' are not KML coordinates, such as 51.4,35.7", printable(trim(text), 40));
            }
        } else if (name == "Point" && line_.getNumPoints() > 0) {
            const OGRPoint point(line_.getX(0), line_.getY(0));
            shapes_->addGeometry(&point);
        } else if (name == "LinearRing" && parent().ends_with("BoundaryIs")) {
            OGRLinearRing ring;
            ring.addSubLineString(&line_);
            ring.closeRings();
            polygon_.addRing(&ring);
        } else if (name == "LineString" || name == "LinearRing") {
            shapes_->addGeometry(&line_);
        } else if (name == "Polygon") {
            shapes_->addGeometry(&polygon_);
        }
        if (name == "Point" || name == "LineString" || name == "LinearRing") {
            line_.empty();
        }
    }

    void end_placemark() {
        if (document_.placemarks.size() == most_table_rows) {
            refuse("it has more than {} rows; split it", most_table_rows);
        }
        if (shapes_->getNumGeometries() == 1) {
            placemark_.geometry.reset(shapes_->getGeometryRef(0)->clone());
        } else if (shapes_->getNumGeometries() > 1) {
            placemark_.geometry = std::move(shapes_);
        }
        shapes_.reset();
        document_.placemarks.push_back(std::exchange(placemark_, {}));
    }

    KmlDocument& document_;
    std::size_t folder_;
    std::map<std::string, std::string> types_;
    Placemark placemark_;
    std::string data_name_;
    /// The shapes of the present placemark. It is null outside a placemark.
    std::unique_ptr<OGRGeometryCollection> shapes_;
    OGRLineString line_;
    OGRPolygon polygon_;
};

}  // namespace

void parse_kml(std::string_view text, KmlDocument& document) {
    KmlParser parser(document);
    parser.feed(trim(text));
    parser.finish();
}

}  // namespace didban::files
