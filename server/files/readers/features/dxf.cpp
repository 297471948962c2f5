#include <algorithm>
#include <set>

#include "files/readers/features/feature_reader.hpp"
#include "files/readers/text_encoding.hpp"
#include "registry/numbers.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// What a part of a drawing may stand for, the likeliest asset first.
enum class Drawn { symbol, outline, text, other };

struct Entity {
    std::size_t number = 0;
    std::string layer;
    Drawn kind = Drawn::other;
    OGRFeatureUniquePtr feature;
};

/// Returns what the entity is, and turns a closed line into a polygon.
Drawn classify(OGRFeature& feature) {
    const OGRGeometry* geometry = feature.GetGeometryRef();
    if (geometry == nullptr || geometry->IsEmpty() != 0) {
        return Drawn::other;
    }
    if (wkbFlatten(geometry->getGeometryType()) == wkbPoint) {
        return field_text(feature, "Text").empty() || !field_text(feature, "BlockName").empty()
                   ? Drawn::symbol
                   : Drawn::text;
    }
    if (wkbFlatten(geometry->getGeometryType()) == wkbLineString) {
        const OGRLineString& line = *geometry->toLineString();
        const int last = line.getNumPoints() - 1;
        // The end of a circle is computed, so it is not exactly its start.
        if (last >= 3 && std::hypot(line.getX(0) - line.getX(last), line.getY(0) - line.getY(last)) < 1e-7) {
            OGRLinearRing ring;
            ring.addSubLineString(&line, 0, last - 1);
            ring.flattenTo2D();
            ring.closeRings();
            OGRPolygon polygon;
            polygon.addRing(&ring);
            feature.SetGeometry(&polygon);
        }
    }
    return feature.GetGeometryRef()->getDimension() == 2 ? Drawn::outline : Drawn::other;
}

bool suits_target(Drawn kind, const ReadOptions& options) {
    return options.target == "zones" ? kind == Drawn::outline : kind != Drawn::other;
}

/// Returns the entities that could be assets, and counts all the entities of each layer.
std::vector<Entity> read_entities(OGRLayer& drawing, const ReadOptions& options,
                                  std::map<std::string, std::size_t>& count_by_layer) {
    const GdalErrors errors;
    std::vector<Entity> entities;
    std::size_t number = 0;
    while (OGRFeatureUniquePtr feature{drawing.GetNextFeature()}) {
        if (++number > most_table_rows) {
            refuse("it has more than {} rows; split it", most_table_rows);
        }
        const std::string layer = printable(field_text(*feature, "Layer"), 255);
        ++count_by_layer[layer];
        if (const Drawn kind = classify(*feature); suits_target(kind, options)) {
            entities.push_back({number, layer, kind, std::move(feature)});
        }
    }
    if (errors.failed()) {
        refuse("it is damaged after feature {}: {}", number, errors.reason());
    }
    return entities;
}

Record record_of(const Entity& entity, Table& table) {
    Record record{entity.number};
    const auto set = [&](std::string_view heading, std::string_view text) {
        if (!text.empty()) {
            const std::size_t column = find_or_add_column(table, decode_text(heading, "").text);
            record.cells.resize(std::max(record.cells.size(), column + 1));
            record.cells[column] = text_cell(decode_text(text, "").text);
        }
    };
    set(entity.kind == Drawn::text ? "name" : "text", field_text(*entity.feature, "Text"));
    set("block", field_text(*entity.feature, "BlockName"));
    // Each attribute of a block is its tag, a space and its value.
    if (const int field = entity.feature->GetFieldIndex("BlockAttributes"); field >= 0) {
        const CPLStringList attributes(entity.feature->GetFieldAsStringList(field), FALSE);
        for (int index = 0; index < attributes.size(); ++index) {
            const std::string_view attribute = attributes[index];
            const std::size_t space = std::min(attribute.find(' '), attribute.size());
            set(attribute.substr(0, space), trim(attribute.substr(space)));
        }
    }
    return record;
}

}  // namespace

Table read_dxf(const std::string& bytes, const ReadOptions& options, Locator& locator) {
    const MemoryFile file("import.dxf", bytes);
    // A block is then one point with its attributes, and not the lines of its symbol.
    const CPLConfigOptionSetter blocks("DXF_INLINE_BLOCKS", "FALSE", false);
    // Newer drawings are in UTF-8, but still name a code page.
    std::string encoding = options.encoding;
    if (encoding.empty() && is_utf8(bytes)) {
        encoding = "UTF-8";
    }
    const CPLConfigOptionSetter decoding("DXF_ENCODING", encoding.empty() ? nullptr : encoding.c_str(),
                                         false);
    const GDALDatasetUniquePtr dataset = open_dataset(file.path(), {"DXF"});
    std::map<std::string, std::size_t> count_by_layer;
    std::vector<Entity> entities =
        read_entities(*dataset->GetLayerByName("entities"), options, count_by_layer);

    Table table;
    table.unit = "feature";
    std::set<std::string> layers;
    for (const Entity& entity : entities) {
        layers.insert(entity.layer);
    }
    table.layers.assign(layers.begin(), layers.end());
    table.layer = table.layers[choose_layer(table.layers, options)];
    std::erase_if(entities, [&](const Entity& entity) { return entity.layer != table.layer; });
    const Drawn likeliest = std::ranges::min_element(entities, {}, &Entity::kind)->kind;
    std::erase_if(entities, [&](const Entity& entity) { return entity.kind != likeliest; });
    for (const Entity& entity : entities) {
        Record record = record_of(entity, table);
        OGREnvelope box;
        entity.feature->GetGeometryRef()->getEnvelope(&box);
        if (options.crs.empty() && std::abs(box.MinX) + std::abs(box.MinY) <= 10'000 &&
            !registry::is_in_iran(box.MinY, box.MinX)) {
            refuse(
                "a drawing does not say where it is, so give its coordinate system with --crs, such as "
                "EPSG:32639");
        }
        locator.locate(table, record, *entity.feature->GetGeometryRef(), nullptr);
        add_record(table, std::move(record), options);
    }
    fill_records(table);
    if (const std::size_t skipped = count_by_layer[table.layer] - entities.size(); skipped > 0) {
        table.note(fmt::format("lines, labels and the like in the layer '{}' are skipped, {} in all",
                               table.layer, skipped));
    }
    return table;
}

}  // namespace didban::files
