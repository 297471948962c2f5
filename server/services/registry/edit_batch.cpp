#include "services/registry/edit_batch.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "layers/fields.hpp"
#include "layers/layer.hpp"
#include "registry/free_codes.hpp"
#include "services/fleet/track_review.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr std::string_view extra_column_prefix = "extra.";

/// Thrown to undo the transaction of a batch that has refusals.
class BatchRefused : public std::exception {};

const LayerSchema& layer_schema(registry::AssetLayer layer) {
    return layers::find_layer(registry::asset_schema(layer).name).schema;
}

/// Returns the field that only says what a new asset's code must be, or empty text if the layer has none.
std::string code_type_field(registry::AssetLayer layer) {
    switch (layer) {
        case registry::AssetLayer::stations: return "kind";
        case registry::AssetLayer::hydrants: return "class";
        default: return "";
    }
}

class BatchWriter {
public:
    BatchWriter(store::Store& store, const Standards& standards, registry::AssetLayer layer,
                registry::Stamp stamp)
        : assets_(store.assets()),
          standards_(standards),
          layer_(layer),
          editor_(assets_, standards, std::move(stamp)) {
        // An extra column may have another name in the layer, so that it differs from Didban's own fields.
        const std::vector<Field> stored = assets_.extra_fields(layer);
        const std::vector<Field> shown =
            layers::ExtraColumns(layer_schema(layer), assets_, layer).schema().fields;
        for (std::size_t index = 0; index < stored.size(); ++index) {
            extra_names_[shown[shown.size() - stored.size() + index].name] = stored[index].name;
        }
    }

    void write(std::size_t index, const BatchEdit& edit, BatchOutcome& outcome) {
        try {
            if (edit.action == BatchEdit::Action::add) {
                outcome.codes.push_back(add(edit));
                return;
            }
            const registry::Asset asset = registry::look_up(assets_, standards_, edit.code, layer_);
            outcome.codes.push_back(asset.code);
            if (edit.action == BatchEdit::Action::retire && asset.retired) {
                return;
            }
            registry::check_not_retired(asset);
            if (refuse_changed_fields(index, edit, asset, outcome.refusals)) {
                return;
            }
            if (edit.action == BatchEdit::Action::retire) {
                editor_.retire(asset);
            } else {
                editor_.edit(asset, with_stored_names(edit.values));
            }
        } catch (const InputError& error) {
            outcome.refusals.push_back({index, error.what()});
        }
    }

private:
    std::string add(const BatchEdit& edit) {
        if (!free_codes_) {
            free_codes_.emplace(assets_, standards_, layer_);
        }
        registry::AssetEdit values = with_stored_names(edit.values);
        const std::string type_field = code_type_field(layer_);
        registry::WantedCode wanted{std::string(trim(edit.code)), to_text(lookup(values.values, type_field))};
        if (values.geometry && layer_ != registry::AssetLayer::zones) {
            wanted.place = registry::anchor_of(*values.geometry);
        }
        std::erase_if(values.values, [&](const auto& value) { return value.first == type_field; });
        assign(values.values, "code", free_codes_->choose(wanted));
        const registry::Asset asset = editor_.create(layer_, values);
        free_codes_->note(asset);
        return asset.code;
    }

    registry::AssetEdit with_stored_names(registry::AssetEdit edit) const {
        for (auto& [name, value] : edit.values) {
            if (const auto found = extra_names_.find(name); found != extra_names_.end()) {
                name = std::string(extra_column_prefix) + found->second;
            }
        }
        return edit;
    }

    const Value& stored_value(const registry::Asset& asset, const std::string& name) const {
        const auto found = extra_names_.find(name);
        return found == extra_names_.end() ? lookup(asset.fields, name) : lookup(asset.extra, found->second);
    }

    /// Returns true if it refused any. A field that already has the new value is no conflict, so an edit
    /// whose answer was lost can be sent again.
    bool refuse_changed_fields(std::size_t index, const BatchEdit& edit, const registry::Asset& asset,
                               std::vector<BatchRefusal>& refusals) const {
        const std::size_t before = refusals.size();
        for (const auto& [name, seen] : edit.expected.values) {
            const std::string now = to_text(stored_value(asset, name));
            const auto wanted = std::ranges::find(edit.values.values, name, &Properties::value_type::first);
            if (now != to_text(seen) &&
                (wanted == edit.values.values.end() || now != to_text(wanted->second))) {
                refusals.push_back(
                    {index, fmt::format("somebody else has changed {} to '{}'", name, printable(now)), name});
            }
        }
        if (edit.expected.geometry && asset.geometry != *edit.expected.geometry &&
            asset.geometry != edit.values.geometry) {
            refusals.push_back({index, "somebody else has moved it", "geometry"});
        }
        return refusals.size() > before;
    }

    registry::AssetStore& assets_;
    const Standards& standards_;
    registry::AssetLayer layer_;
    registry::AssetEditor editor_;
    std::map<std::string, std::string> extra_names_;
    std::optional<registry::FreeCodes> free_codes_;
};

/// Returns the values that data/words.csv lists for a field.
std::vector<std::string> listed_values(const std::string& field) {
    std::vector<std::string> values;
    CsvReader reader(embedded_file("data/words.csv"));
    std::vector<std::string> cells;
    while (reader.next(cells)) {
        if (cells[0] == field && !cells[1].empty()) {
            values.push_back(cells[1]);
        }
    }
    return values;
}

void write_choices(JsonWriter& json, const std::string& field, const std::vector<std::string>& values) {
    json.key(field).begin_array();
    for (const std::string& value : values) {
        json.text(value);
    }
    json.end_array();
}

}  // namespace

BatchOutcome save_edits(const Workspace& workspace, registry::AssetLayer layer,
                        const std::vector<BatchEdit>& edits, const std::string& actor) {
    store::Store store = workspace.open_store();
    BatchOutcome outcome;
    const auto write_all = [&] {
        outcome = {};
        BatchWriter writer(store, workspace.standards, layer, {clock_now(), actor});
        for (std::size_t index = 0; index < edits.size(); ++index) {
            writer.write(index, edits[index], outcome);
        }
        if (!outcome.refusals.empty()) {
            throw BatchRefused();
        }
    };
    try {
        store.write([&] { change_registry(workspace, store, layer, write_all); });
    } catch (const BatchRefused&) {
        outcome.codes.clear();
    }
    return outcome;
}

std::string edit_form_json(const Workspace& workspace, registry::AssetLayer layer) {
    const std::vector<Field>& editable = registry::asset_schema(layer).fields;
    const std::string type_field = code_type_field(layer);
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("code_type", text_or_null(type_field)).key("read_only").begin_array();
    for (const Field& field : layer_schema(layer).fields) {
        if (std::ranges::find(editable, field.name, &Field::name) == editable.end()) {
            json.text(field.name);
        }
    }
    json.end_array().key("choices").begin_object();
    for (const Field& field : editable) {
        const std::vector<std::string> values = listed_values(field.name);
        if (field.type == FieldType::text && !values.empty()) {
            write_choices(json, field.name, values);
        }
    }
    if (layer == registry::AssetLayer::stations) {
        write_choices(json, type_field, {"fire_station", "ems_base", "ems_command_centre"});
    }
    json.end_object().key("classes").begin_array();
    if (layer == registry::AssetLayer::hydrants) {
        for (const auto& [digit, rows] : workspace.standards.table("hydrant-classes").rows) {
            const TableRow& row = rows.front();
            json.object({{"class", digit},
                         {"mounting", row.at("mounting")},
                         {"outlets_2_5_inch", row.at("outlets_2_5_inch")},
                         {"outlets_4_inch", row.at("outlets_4_inch")},
                         {"special_wrench", row.at("special_wrench") == "yes"}});
        }
    }
    json.end_array().end_object();
    return text;
}

}  // namespace didban::services
