#include <algorithm>

#include "files/readers/features/feature_reader.hpp"
#include "files/readers/text_encoding.hpp"
#include "files/readers/xml.hpp"

namespace didban::files {

Table read_gpx(const std::string& bytes, const ReadOptions& options, Locator& locator) {
    const std::string text = xml_as_utf8(bytes, options.encoding);
    // This refuses entities and deep nesting before GDAL sees them.
    XmlReader().feed(text);
    const MemoryFile file("import.gpx", text);
    const GDALDatasetUniquePtr dataset = open_dataset(file.path(), {"GPX"});
    const char* usual = "waypoints";
    if (options.target == "positions") {
        usual = "track_points";
    } else if (options.target == "zones") {
        usual = "tracks";
    }
    std::vector<std::string> names;
    for (OGRLayer* one : dataset->GetLayers()) {
        names.emplace_back(one->GetName());
    }
    OGRLayer& layer =
        *dataset->GetLayerByName(options.layer.empty() ? usual : names[choose_layer(names, options)].c_str());
    // Fields are read as text, because GDAL guesses the types of extensions and would turn 007 into 7.
    for (int index = 0; index < layer.GetLayerDefn()->GetFieldCount(); ++index) {
        if (OGRFieldDefn& field = *layer.GetLayerDefn()->GetFieldDefn(index);
            field.GetType() != OFTDateTime) {
            field.SetType(OFTString);
        }
    }
    locator.trust_axis_order();
    Table table = read_features(
        layer, {.ignored_fields = {"track_fid", "track_seg_id", "track_seg_point_id"}}, options, locator);
    table.layer = layer.GetName();
    table.layers = std::move(names);
    // GPX 1.0 has a speed of its own, in metres a second.
    if (const auto speed = std::ranges::find(table.columns, "speed");
        speed != table.columns.end() &&
        dataset->GetLayerByName(usual)->FindFieldIndex("ogr_speed", TRUE) < 0) {
        *speed = "speed (m/s)";
    }
    return table;
}

}  // namespace didban::files
