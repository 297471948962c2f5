// This file reads the formats that need GDAL.
#include <ogr_p.h>

#include <algorithm>

#include "codes/persian.hpp"
#include "files/dataset.hpp"
#include "files/readers/locator.hpp"
#include "files/readers/table_readers.hpp"
#include "files/readers/text_encoding.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

namespace fs = std::filesystem;

/// An archive that unpacks to more than this is refused.
constexpr std::uint64_t most_unpacked_bytes = std::uint64_t{2} << 30;

/// Returns the files in a zip archive, as GDAL names them.
std::vector<std::string> archive_members(const fs::path& path) {
    const std::string root = "/vsizip/{" + fs::absolute(path).string() + "}";
    const GdalErrors quiet;
    const CPLStringList names(VSIReadDirRecursive(root.c_str()));
    std::vector<std::string> members;
    std::uint64_t bytes = 0;
    for (int index = 0; index < names.size(); ++index) {
        VSIStatBufL status{};
        if (VSIStatL(members.emplace_back(root + "/" + names[index]).c_str(), &status) == 0) {
            bytes += status.st_size;
        }
    }
    if (bytes > most_unpacked_bytes) {
        refuse("it unpacks to more than {} bytes", most_unpacked_bytes);
    }
    return members;
}

/// Returns the index of the name that --layer gives, or of the only name, or of the name of the layer that is
/// being imported.
std::size_t choose(const std::vector<std::string>& names, const ReadOptions& options, std::string_view what) {
    const std::string wanted = search_key(options.layer.empty() ? options.target : options.layer);
    const auto named = std::ranges::find(names, wanted, search_key);
    if (named != names.end() || (names.size() == 1 && options.layer.empty())) {
        return named == names.end() ? 0 : named - names.begin();
    }
    if (names.empty()) {
        refuse("it has no {} with anything in it", what);
    }
    refuse("choose its {} with --layer: {}", what, printable(join(names, ", "), 600));
}

/// Reads the features of one or more layers into one table, which has the columns of all of them.
class FeatureReader {
public:
    FeatureReader(const ReadOptions& options, Locator& locator, std::string encoding,
                  std::string_view ignored)
        : options_(options),
          locator_(locator),
          encoding_(std::move(encoding)),
          ignored_(split(ignored, ' ')) {
        table_.unit = "feature";
    }

    void read(OGRLayer& layer) {
        GdalErrors errors;
        std::vector<std::optional<std::size_t>> columns;
        const OGRFeatureDefn& fields = *layer.GetLayerDefn();
        columns.reserve(fields.GetFieldCount());
        for (int field = 0; field < fields.GetFieldCount(); ++field) {
            columns.push_back(column_of(decode(fields.GetFieldDefn(field)->GetNameRef())));
        }
        for (const OGRFeatureUniquePtr& feature : layer) {
            Record record{table_.records.size() + 1, std::vector<Value>(table_.columns.size())};
            try {
                for (int field = 0; field < feature->GetFieldCount(); ++field) {
                    if (columns[field] && feature->IsFieldSetAndNotNull(field)) {
                        record.cells[*columns[field]] = value_of(*feature, field);
                    }
                }
            } catch (const InputError& error) {
                record.fault = error.what();
            }
            if (errors.failed()) {
                record.fault = errors.reason();
            } else if (const OGRGeometry* geometry = feature->GetGeometryRef()) {
                locator_.locate(table_, record, *geometry, layer.GetSpatialRef());
            }
            errors.clear();
            add_record(table_, std::move(record), options_);
        }
        if (errors.failed()) {
            refuse("it is damaged after feature {}: {}", table_.records.size(), errors.reason());
        }
    }

    Table finish() {
        for (Record& record : table_.records) {
            record.cells.resize(table_.columns.size());
        }
        return std::move(table_);
    }

private:
    std::optional<std::size_t> column_of(std::string name) {
        if (std::ranges::count(ignored_, name) > 0) {
            return std::nullopt;
        }
        // GDAL puts "ogr_" before the fields that GPX holds as extensions.
        if (name.starts_with("ogr_")) {
            name.erase(0, 4);
        }
        const std::size_t column = std::ranges::find(table_.columns, name) - table_.columns.begin();
        table_.columns.resize(std::max(table_.columns.size(), column + 1), name);
        return column;
    }

    std::string decode(std::string_view bytes) {
        if (encoding_.empty()) {
            // A shapefile's field may end in the middle of a letter.
            const bool is_cut = !is_utf8(bytes) && bytes.size() > 4 &&
                                is_utf8(bytes.substr(0, bytes.size() - 1)) &&
                                static_cast<unsigned char>(bytes[bytes.size() - 2]) >= 0x80;
            if (is_cut) {
                bytes.remove_suffix(1);
            }
        }
        DecodedText decoded = decode_text(bytes, encoding_);
        if (decoded.is_guess) {
            table_.note(std::string(guessed_encoding_note));
        }
        return std::move(decoded.text);
    }

    Value value_of(const OGRFeature& feature, int field) {
        const OGRFieldDefn& definition = *feature.GetFieldDefnRef(field);
        switch (definition.GetType()) {
            case OFTInteger:
            case OFTInteger64: {
                const std::int64_t number = feature.GetFieldAsInteger64(field);
                return definition.GetSubType() == OFSTBoolean ? Value(number != 0) : Value(number);
            }
            case OFTReal:
                return std::isfinite(feature.GetFieldAsDouble(field)) ? Value(feature.GetFieldAsDouble(field))
                                                                      : Value();
            case OFTDateTime: {
                const std::unique_ptr<char, void (*)(void*)> text(
                    OGRGetXMLDateTime(feature.GetRawFieldRef(field)), VSIFree);
                return std::string(text.get());
            }
            case OFTStringList: {
                const CPLStringList items(feature.GetFieldAsStringList(field), FALSE);
                return text_cell(join({items.List(), items.List() + items.size()}, ";"));
            }
            default: return text_cell(decode(feature.GetFieldAsString(field)));
        }
    }

    const ReadOptions& options_;
    Locator& locator_;
    std::string encoding_;
    std::vector<std::string_view> ignored_;
    Table table_;
};

OGRLayer& choose_layer(GDALDataset& dataset, const ReadOptions& options) {
    std::vector<std::string> names;
    for (OGRLayer* layer : dataset.GetLayers()) {
        // This table is not data. QGIS keeps its styles in it.
        if (std::string_view(layer->GetName()) != "layer_styles") {
            names.emplace_back(layer->GetName());
        }
    }
    return *dataset.GetLayerByName(names[choose(names, options, "layer")].c_str());
}

Table read_shapefile(const std::string& name, const ReadOptions& options, Locator& locator) {
    // GDAL would take a file with no .cpg for Latin-1, so its bytes are decoded here.
    const GDALDatasetUniquePtr dataset = open_dataset(name, {"ESRI Shapefile"}, {"ENCODING="});
    OGRLayer& layer = *dataset->GetLayer(0);
    const char* stated = layer.GetMetadataItem("ENCODING_FROM_CPG", "SHAPEFILE");
    const bool is_stated = stated != nullptr && !ascii_lower(stated).starts_with("utf");
    FeatureReader reader(options, locator, options.encoding.empty() && is_stated ? stated : options.encoding,
                         "");
    reader.read(layer);
    return reader.finish();
}

Table read_zipped_shapefile(const fs::path& path, const ReadOptions& options, Locator& locator) {
    std::vector<std::string> members = archive_members(path);
    std::erase_if(members, [](const fs::path& member) {
        return ascii_lower(member.extension().string()) != ".shp" ||
               member.filename().string().starts_with("._");
    });
    std::vector<std::string> names;
    std::ranges::transform(members, std::back_inserter(names),
                           [](const fs::path& member) { return member.stem().string(); });
    return read_shapefile(members[choose(names, options, "shapefile")], options, locator);
}

Table read_geojson(const fs::path& path, const ReadOptions& options, Locator& locator) {
    const DecodedText decoded = decode_text(read_file(path), options.encoding);
    const char* name = hold_in_memory("/vsimem/didban/import.geojson", decoded.text);
    // Dates are read as text, because GDAL would take a Jalali date for a Gregorian one.
    const GDALDatasetUniquePtr dataset = open_dataset(name, {"GeoJSON"}, {"DATE_AS_STRING=YES"});
    FeatureReader reader(options, locator, "", "");
    reader.read(*dataset->GetLayer(0));
    VSIUnlink(name);
    Table table = reader.finish();
    if (decoded.is_guess) {
        table.note(std::string(guessed_encoding_note));
    }
    return table;
}

Table read_kml(const fs::path& path, const ReadOptions& options, Locator& locator) {
    archive_members(path);
    const GDALDatasetUniquePtr dataset = open_dataset(fs::absolute(path), {"LIBKML"});
    FeatureReader reader(options, locator, "",
                         "altitudeMode tessellate extrude visibility drawOrder icon snippet");
    // KML's layers are only folders, so all are read unless one is named.
    for (OGRLayer* layer : dataset->GetLayers()) {
        if (options.layer.empty() || layer == &choose_layer(*dataset, options)) {
            reader.read(*layer);
        }
    }
    return reader.finish();
}

Table read_gpx(const fs::path& path, const ReadOptions& options, Locator& locator) {
    const GDALDatasetUniquePtr dataset = open_dataset(
        hold_in_memory("/vsimem/didban/import.gpx", xml_as_utf8(read_file(path), options.encoding)), {"GPX"});
    const char* usual = "waypoints";
    if (options.target == "positions") {
        usual = "track_points";
    } else if (options.target == "zones") {
        usual = "tracks";
    }
    FeatureReader reader(options, locator, "", "track_fid track_seg_id track_seg_point_id");
    OGRLayer& layer =
        options.layer.empty() ? *dataset->GetLayerByName(usual) : choose_layer(*dataset, options);
    // Fields are read as text, because GDAL guesses the types of extensions and would turn 007 into 7.
    for (int index = 0; index < layer.GetLayerDefn()->GetFieldCount(); ++index) {
        if (OGRFieldDefn& field = *layer.GetLayerDefn()->GetFieldDefn(index);
            field.GetType() != OFTDateTime) {
            field.SetType(OFTString);
        }
    }
    reader.read(layer);
    Table table = reader.finish();
    // GPX 1.0 has a speed of its own, in metres a second.
    if (const auto speed = std::ranges::find(table.columns, "speed");
        speed != table.columns.end() &&
        dataset->GetLayerByName(usual)->FindFieldIndex("ogr_speed", TRUE) < 0) {
        *speed = "speed (m/s)";
    }
    return table;
}

}  // namespace

Table read_workbook(const fs::path& path, const ReadOptions& options) {
    start_gdal();
    archive_members(path);
    // Every cell is read as text, so that 007 keeps its zeros and a title is not taken for the header.
    const std::string format = ascii_lower(path.extension().string()) == ".ods" ? "ODS" : "XLSX";
    const CPLConfigOptionSetter headers(("OGR_" + format + "_HEADERS").c_str(), "DISABLE", false);
    const CPLConfigOptionSetter types(("OGR_" + format + "_FIELD_TYPES").c_str(), "STRING", false);
    const GDALDatasetUniquePtr dataset = open_dataset(fs::absolute(path), {format.c_str()});
    const GdalErrors errors;
    std::vector<std::string> names;
    std::vector<Table> sheets;
    for (OGRLayer* layer : dataset->GetLayers()) {
        GridReader grid(options);
        for (const OGRFeatureUniquePtr& row : *layer) {
            std::vector<std::string> cells(row->GetFieldCount());
            for (int field = 0; field < row->GetFieldCount(); ++field) {
                cells[field] = row->GetFieldAsString(field);
            }
            grid.add(row->GetFID(), cells);
        }
        if (Table sheet = grid.finish(); !sheet.columns.empty()) {
            names.emplace_back(layer->GetName());
            sheets.push_back(std::move(sheet));
        }
    }
    if (errors.failed()) {
        refuse("it is damaged: {}", errors.reason());
    }
    // If only one sheet has data, it is used without asking. The others are covers or notes.
    const auto has_data = [&](const Table& sheet) {
        return count_known_headings(sheet.columns, options.map) > 0 && !sheet.records.empty();
    };
    if (options.layer.empty() && std::ranges::count_if(sheets, has_data) == 1) {
        return std::move(*std::ranges::find_if(sheets, has_data));
    }
    return std::move(sheets[choose(names, options, "sheet")]);
}

Table read_features(const fs::path& path, const ReadOptions& options, Locator& locator) {
    start_gdal();
    const std::string ending = ascii_lower(path.extension().string());
    if (ending == ".shp") {
        return read_shapefile(fs::absolute(path), options, locator);
    }
    if (ending == ".gpkg") {
        const GDALDatasetUniquePtr dataset = open_dataset(fs::absolute(path), {"GPKG"});
        FeatureReader reader(options, locator, "", "");
        reader.read(choose_layer(*dataset, options));
        return reader.finish();
    }
    if (ending == ".zip") {
        return read_zipped_shapefile(path, options, locator);
    }
    if (ending == ".geojson" || ending == ".json") {
        return read_geojson(path, options, locator);
    }
    if (ending == ".kml" || ending == ".kmz") {
        return read_kml(path, options, locator);
    }
    if (ending == ".gpx") {
        return read_gpx(path, options, locator);
    }
    refuse(
        "its ending must be .csv, .tsv, .txt, .xlsx, .ods, .shp, .zip, .gpkg, .geojson, .json, .kml, "
        ".kmz, .gpx, .osm or .pbf");
}

}  // namespace didban::files
