#include "services/uploads/upload_options.hpp"

#include <algorithm>
#include <cctype>

#include "codes/code.hpp"
#include "codes/persian.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr std::size_t most_name_bytes = 200;

bool is_letter_or_digit(char byte) {
    return std::isalnum(static_cast<unsigned char>(byte)) != 0;
}

/// Keeps the last part of the name, and replaces each sign that a path, a URL or GDAL gives a meaning to.
std::string safe_file_name(std::string_view given) {
    std::string name(trim(given.substr(given.find_last_of("/\\") + 1)));
    if (name.empty() || name.size() > most_name_bytes || !is_utf8(name)) {
        refuse("the parameter 'name' must be the file's name, in at most {} bytes", most_name_bytes);
    }
    for (char& byte : name) {
        const bool is_ascii = static_cast<unsigned char>(byte) < 0x80;
        if (is_ascii && !is_letter_or_digit(byte) &&
            std::string_view(" .-_()").find(byte) == std::string::npos) {
            byte = '_';
        }
    }
    if (name.front() == '.' || name.front() == '-') {
        name.front() = '_';
    }
    return name;
}

/// GDAL would also take a file's name or a URL as a coordinate system, so only EPSG numbers are allowed.
std::string checked_crs(std::string_view given) {
    std::string number = ascii_lower(normalize(given));
    if (number.starts_with("epsg:")) {
        number.erase(0, 5);
    }
    if (!whole_number(number)) {
        refuse("the coordinate system of an upload must be an EPSG number, such as EPSG:32639");
    }
    return "EPSG:" + number;
}

/// Checks the name of an encoding or a time zone. With no dot in it, it cannot lead out of a library's own
/// folder.
std::string checked_name(std::string_view parameter, const std::string& value, std::string_view signs) {
    const auto is_allowed = [&](char byte) {
        return is_letter_or_digit(byte) || signs.find(byte) != std::string::npos;
    };
    if (value.size() > 64 || !is_letter_or_digit(value.front()) || !std::ranges::all_of(value, is_allowed)) {
        refuse("the parameter '{}' cannot be '{}'", parameter, printable(value));
    }
    return value;
}

bool checked_flag(std::string_view parameter, const std::string& value) {
    if (value != "true" && value != "false") {
        refuse("the parameter '{}' cannot be '{}'", parameter, printable(value));
    }
    return value == "true";
}

void set_upload_option(UploadOptions& options, const std::string& name, const std::string& value) {
    if (name == "layer") {
        options.layer = value;
    } else if (name == "name") {
        options.name = value;
    } else if (name == "crs") {
        options.reading.crs = checked_crs(value);
    } else if (name == "encoding") {
        options.reading.encoding = checked_name(name, value, "-_");
    } else if (name == "timezone") {
        options.timezone = checked_name(name, value, "-_/+:");
    } else if (name == "sheet") {
        options.reading.layer = value;
    } else if (name == "map") {
        options.reading.map.merge(files::parse_column_map({value}));
    } else if (name == "assign_codes") {
        options.codes.prefix = value;
    } else if (name == "class") {
        options.codes.class_digits = normalize(value);
    } else if (name == "dry_run") {
        options.dry_run = checked_flag(name, value);
    } else if (name == "skip_bad") {
        options.skip_bad = checked_flag(name, value);
    } else if (name == "expect") {
        options.expected_digest = value;
    } else {
        refuse("'{}' is not known here", printable(name));
    }
}

void check_map_file(const UploadOptions& options) {
    const std::string name = ascii_lower(options.name);
    // MBTiles is a database that the server would go on reading, and its views can name other files.
    if ((options.layer == "roads" || options.layer == "basemap") && !name.ends_with(".osm") &&
        !name.ends_with(".pbf")) {
        refuse("an uploaded map must be an OpenStreetMap extract, ending in .osm.pbf or .osm");
    }
}

}  // namespace

UploadOptions parse_upload_options(const http::NamedTexts& parameters) {
    UploadOptions options;
    for (const auto& [name, value] : parameters) {
        // An empty box of a form is no choice. But an empty dry_run must not start a real import.
        if (!value.empty() || name == "dry_run") {
            set_upload_option(options, name, value);
        }
    }
    std::vector<std::string> layers;
    std::ranges::transform(upload_layers(), std::back_inserter(layers), &UploadLayer::name);
    if (std::ranges::count(layers, options.layer) == 0) {
        refuse("'{}' cannot be imported; {}", printable(options.layer), suggest(options.layer, layers));
    }
    options.name = safe_file_name(options.name);
    options.reading.target = options.layer;
    check_map_file(options);
    return options;
}

std::vector<Properties> code_classes(std::string_view layer, const Standards& standards) {
    std::vector<Properties> classes;
    if (layer == "units") {
        for (const auto& [digits, rows] : standards.table("fire-vehicle-classes").rows) {
            if (rows.front().at("name_en") != "reserved") {
                classes.push_back({{"digits", digits},
                                   {"name", rows.front().at("name_en")},
                                   {"name_fa", rows.front().at("name_fa")}});
            }
        }
    } else if (layer == "hydrants") {
        // A hydrant's class has no name in its table, so it is taken from the meaning of a code of that
        // class.
        for (const auto& [digits, rows] : standards.table("hydrant-classes").rows) {
            const Properties parts = parse_code(fmt::format("کش-001#{}00001", digits), standards).parts;
            classes.push_back({{"digits", digits},
                               {"name", lookup(parts, "class_name_en")},
                               {"name_fa", lookup(parts, "class_name")},
                               {"special_wrench", lookup(parts, "special_wrench")}});
        }
    }
    return classes;
}

std::vector<UploadLayer> upload_layers() {
    const std::vector<std::string> place{"lat", "lon", "x", "y", "coordinates", "wkt", "crs", "utm_zone"};
    std::vector<UploadLayer> layers;
    const auto add = [&](const std::string& name, std::vector<std::string> fields, bool has_place) {
        if (has_place) {
            fields.insert(fields.end(), place.begin(), place.end());
        }
        layers.push_back({name, std::move(fields)});
    };
    for (const registry::AssetLayer layer : registry::asset_layers) {
        const LayerSchema& schema = registry::asset_schema(layer);
        std::vector<std::string> fields{"code"};
        std::ranges::transform(schema.fields, std::back_inserter(fields), &Field::name);
        const bool is_unit = layer == registry::AssetLayer::units;
        if (is_unit) {
            fields.emplace_back("device");
        }
        if (is_unit || layer == registry::AssetLayer::hydrants) {
            fields.emplace_back("class");
        }
        if (layer == registry::AssetLayer::zones) {
            fields.emplace_back("radius_m");
        }
        fields.emplace_back("source_id");
        add(schema.name, fields, !is_unit && schema.geometry != GeometryType::none);
    }
    add("personnel", {"personnel_code", "person_name", "last_name", "rank", "phone"}, false);
    add("places", {"name", "name_en", "other_names", "kind", "street", "house_number", "address"}, true);
    add("incidents",
        {"incident", "unit", "station", "scenario", "date", "called", "dispatched", "en_route", "on_scene",
         "clear"},
        true);
    add("roads", {}, false);
    add("basemap", {}, false);
    return layers;
}

}  // namespace didban::services
