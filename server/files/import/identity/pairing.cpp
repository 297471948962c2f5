#include "files/import/identity/pairing.hpp"

#include <algorithm>

namespace didban::files {

Pairing::Pairing(std::vector<Traits> rows, std::vector<Traits> assets)
    : rows_(std::move(rows)),
      assets_(std::move(assets)),
      asset_of_row_(rows_.size()),
      is_taken_(assets_.size()) {}

Candidates Pairing::unpaired() const {
    Candidates left;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
        if (!asset_of(row)) {
            left.rows.push_back(row);
        }
    }
    for (const bool is_retired : {false, true}) {
        for (std::size_t asset = 0; asset < assets_.size(); ++asset) {
            if (!is_taken(asset) && assets_[asset].is_retired == is_retired) {
                left.assets.push_back(asset);
            }
        }
    }
    return left;
}

void Pairing::pair(std::size_t row, std::size_t asset) {
    asset_of_row_[row] = asset;
    is_taken_[asset] = true;
    ++count_;
}

std::vector<Candidates> Pairing::group(const Candidates& among, const Key& row_key,
                                       const Key& asset_key) const {
    std::unordered_map<std::uint64_t, std::size_t> group_of_key;
    std::vector<Candidates> groups;
    for (const std::size_t row : among.rows) {
        if (const std::uint64_t key = row_key(rows_[row]); key != 0 && !asset_of(row)) {
            const auto [entry, is_new] = group_of_key.try_emplace(key, groups.size());
            if (is_new) {
                groups.emplace_back();
            }
            groups[entry->second].rows.push_back(row);
        }
    }
    for (const std::size_t asset : among.assets) {
        const auto entry = group_of_key.find(asset_key(assets_[asset]));
        if (entry != group_of_key.end() && !is_taken(asset)) {
            groups[entry->second].assets.push_back(asset);
        }
    }
    std::erase_if(groups, [](const Candidates& one) { return one.assets.empty(); });
    return groups;
}

void Pairing::pair_in_order(const Candidates& among, const Key& key, const Fits& fits) {
    for (const Candidates& same : group(among, key, key)) {
        for (std::size_t index = 0; index < std::min(same.rows.size(), same.assets.size()); ++index) {
            if (!fits || fits(same.rows[index], same.assets[index])) {
                pair(same.rows[index], same.assets[index]);
            }
        }
    }
}

void Pairing::pair_unique(const Candidates& among, const Key& key, const Fits& fits) {
    for (const Candidates& same : group(among, key, key)) {
        if (same.rows.size() == 1 && same.assets.size() == 1 &&
            (!fits || fits(same.rows[0], same.assets[0]))) {
            pair(same.rows[0], same.assets[0]);
        }
    }
}

ClueRecord::ClueRecord(const Pairing& pairing, std::size_t column) : column_(column) {
    for (const Traits& row : pairing.rows()) {
        ++holders_[row.values[column]].rows;
    }
    for (std::size_t asset = 0; asset < pairing.assets().size(); ++asset) {
        Holders& holders = holders_[pairing.assets()[asset].values[column]];
        ++holders.assets;
        holders.last_asset = asset;
    }
}

const ClueRecord::Holders* ClueRecord::holders_if_rare(const Traits& one) const {
    const Holders& holders = holders_.at(one.values[column_]);
    return one.values[column_] != 0 && holders.rows <= 1 && holders.assets <= 1 ? &holders : nullptr;
}

void ClueRecord::observe(const Traits& row, const Traits& asset) {
    if (agrees(row, asset)) {
        ++kept_;
    } else if (only_asset_like(row)) {
        ++moved_;
    } else if (differs(row, asset)) {
        ++changed_;
    }
}

std::optional<std::size_t> ClueRecord::only_asset_like(const Traits& row) const {
    const Holders* holders = holders_if_rare(row);
    return holders != nullptr && holders->assets == 1 ? std::optional(holders->last_asset) : std::nullopt;
}

bool ClueRecord::agrees(const Traits& row, const Traits& asset) const {
    return row.values[column_] == asset.values[column_] && holders_if_rare(row) != nullptr;
}

bool ClueRecord::differs(const Traits& row, const Traits& asset) const {
    return row.values[column_] != asset.values[column_] && holders_if_rare(row) != nullptr &&
           holders_if_rare(asset) != nullptr;
}

}  // namespace didban::files
