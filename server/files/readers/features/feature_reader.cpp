#include "files/readers/features/feature_reader.hpp"

#include <ogr_p.h>

#include <algorithm>

#include "files/readers/text_encoding.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

class FeatureReader {
public:
    FeatureReader(const FeatureOptions& format, const ReadOptions& options, Locator& locator)
        : format_(format), options_(options), locator_(locator) {
        table_.unit = "feature";
    }

    Table read(OGRLayer& layer) {
        GdalErrors errors;
        std::vector<std::optional<std::size_t>> columns;
        const OGRFeatureDefn& fields = *layer.GetLayerDefn();
        columns.reserve(fields.GetFieldCount());
        for (int field = 0; field < fields.GetFieldCount(); ++field) {
            columns.push_back(column_of(*fields.GetFieldDefn(field)));
            descriptions_.push_back(descriptions_of(*fields.GetFieldDefn(field)));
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
        return std::move(table_);
    }

private:
    using Descriptions = std::map<std::string, std::string, std::less<>>;

    std::optional<std::size_t> column_of(const OGRFieldDefn& field) {
        std::string name = decode(field.GetNameRef());
        if (std::ranges::count(format_.ignored_fields, name) > 0) {
            return std::nullopt;
        }
        // GDAL puts "ogr_" before the fields that GPX holds as extensions.
        if (name.starts_with("ogr_")) {
            name.erase(0, 4);
        }
        // ArcGIS shows a field by its alias, which is often the Persian for a name in Latin letters.
        const std::string alias = decode(field.GetAlternativeNameRef());
        const bool prefers_alias = !is_known_heading(name, options_.map) &&
                                   is_known_heading(alias, options_.map) &&
                                   std::ranges::count(table_.columns, alias) == 0;
        return find_or_add_column(table_, prefers_alias ? alias : name);
    }

    Descriptions descriptions_of(const OGRFieldDefn& field) {
        const OGRFieldDomain* domain = format_.domains == nullptr || field.GetDomainName().empty()
                                           ? nullptr
                                           : format_.domains->GetFieldDomain(field.GetDomainName());
        Descriptions descriptions;
        if (const auto* listed = dynamic_cast<const OGRCodedFieldDomain*>(domain)) {
            for (const OGRCodedValue* coded = listed->GetEnumeration(); coded->pszCode != nullptr; ++coded) {
                if (coded->pszValue != nullptr) {
                    descriptions[coded->pszCode] = decode(coded->pszValue);
                }
            }
        }
        return descriptions;
    }

    std::string decode(std::string_view bytes) {
        if (format_.encoding.empty()) {
            // A shapefile's field may end in the middle of a letter.
            const bool is_cut = !is_utf8(bytes) && bytes.size() > 4 &&
                                is_utf8(bytes.substr(0, bytes.size() - 1)) &&
                                static_cast<unsigned char>(bytes[bytes.size() - 2]) >= 0x80;
            if (is_cut) {
                bytes.remove_suffix(1);
            }
        }
        DecodedText decoded = decode_text(bytes, format_.encoding);
        if (decoded.is_guess) {
            table_.note(std::string(guessed_encoding_note));
        }
        return std::move(decoded.text);
    }

    Value value_of(const OGRFeature& feature, int field) {
        if (const Descriptions& known = descriptions_[field]; !known.empty()) {
            if (const auto found = known.find(feature.GetFieldAsString(field)); found != known.end()) {
                return text_cell(found->second);
            }
        }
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

    const FeatureOptions& format_;
    const ReadOptions& options_;
    Locator& locator_;
    /// For each field, the descriptions of its coded values.
    std::vector<Descriptions> descriptions_;
    Table table_;
};

}  // namespace

Table read_features(OGRLayer& layer, const FeatureOptions& format, const ReadOptions& options,
                    Locator& locator) {
    return FeatureReader(format, options, locator).read(layer);
}

Table read_chosen_layer(GDALDataset& dataset, const FeatureOptions& format, const ReadOptions& options,
                        Locator& locator) {
    std::vector<std::string> names;
    for (OGRLayer* layer : dataset.GetLayers()) {
        // These tables are not data. QGIS keeps its styles in the first, and ArcGIS keeps photos in the
        // others.
        if (const std::string_view name = layer->GetName();
            name != "layer_styles" && !name.ends_with("__ATTACH")) {
            names.emplace_back(name);
        }
    }
    const std::string name = names[choose_layer(names, options)];
    OGRLayer* layer = dataset.GetLayerByName(name.c_str());
    if (layer == nullptr) {
        refuse("it has no sheet or layer with anything in it");
    }
    Table table = read_features(*layer, format, options, locator);
    table.layers = std::move(names);
    table.layer = name;
    return table;
}

}  // namespace didban::files
