#include "files/import/identity/recognition.hpp"

#include "files/import/identity/matching.hpp"
#include "files/import/short_list.hpp"

namespace didban::files {
namespace {

void note_doubts(const Pairing& pairing, const MatchDoubts& doubts, const std::vector<AssetRow*>& rows,
                 std::vector<std::string>& notes) {
    ShortList by_order;
    for (const std::size_t row : doubts.by_order) {
        by_order.add(rows[row]->number);
    }
    if (!by_order.empty()) {
        notes.push_back(fmt::format(
            "these rows share a place and nothing tells them apart, so they get its codes in order: {}",
            by_order.text()));
    }
    ShortList by_serial_name;
    for (const Neighbour& pair : doubts.by_serial_name) {
        by_serial_name.add(rows[pair.row]->number, pairing.assets()[pair.asset].code);
    }
    if (!by_serial_name.empty()) {
        notes.push_back(
            fmt::format("these rows change vehicles that are known only by the number in their name; if the "
                        "list was numbered again, put the codes in the file: {}",
                        by_serial_name.text()));
    }
    ShortList lookalikes;
    for (const Neighbour& pair : doubts.lookalikes) {
        lookalikes.add(rows[pair.row]->number, pairing.assets()[pair.asset].code);
    }
    if (!lookalikes.empty()) {
        notes.push_back(fmt::format(
            "these rows get new codes, but each is close to a stored asset or has its name or identifier; if "
            "they are the same, put its code in the file: {}",
            lookalikes.text()));
    }
    ShortList missing;
    for (const std::size_t asset : pairing.unpaired().assets) {
        if (const Traits& stored = pairing.assets()[asset]; stored.is_from_this_file && !stored.is_retired) {
            missing.add(stored.code);
        }
    }
    if (!missing.empty()) {
        notes.push_back(
            fmt::format("these assets came from a file of this name and are no longer in it; they stay until "
                        "you retire them: {}",
                        missing.text()));
    }
}

}  // namespace

void recognise_rows(registry::AssetLayer layer, AssetRows& read, const std::string& usual_class,
                    registry::AssetStore& assets, const Standards& standards,
                    const std::function<bool(const std::string&)>& is_candidate) {
    // The reader looks at every row, so it is not made for a first import.
    std::optional<TraitReader> reader;
    std::vector<Traits> stored;
    const std::vector<registry::Binding> bindings =
        layer == registry::AssetLayer::units ? assets.bindings() : std::vector<registry::Binding>();
    assets.for_each(layer, [&](const registry::Asset& asset) {
        if (is_candidate(asset.code)) {
            if (!reader) {
                reader.emplace(layer, read, bindings, standards);
            }
            stored.push_back(reader->of_stored(asset));
        }
    });
    if (!reader) {
        return;
    }
    std::vector<AssetRow*> rows;
    std::vector<Traits> traits;
    for (AssetRow& row : read.rows) {
        if (row.asset.code.empty()) {
            rows.push_back(&row);
            traits.push_back(reader->of_row(row, usual_class));
        }
    }
    Pairing pairing(std::move(traits), std::move(stored));
    const MatchDoubts doubts = match_rows(pairing, reader->clues(), layer != registry::AssetLayer::units);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (const std::optional<std::size_t> asset = pairing.asset_of(row)) {
            rows[row]->asset.code = pairing.assets()[*asset].code;
        }
    }
    note_doubts(pairing, doubts, rows, read.notes);
}

}  // namespace didban::files
