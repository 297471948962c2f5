#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "files/import/identity/traits.hpp"

namespace didban::files {

/// Some rows and some stored assets, by their indexes.
struct Candidates {
    std::vector<std::size_t> rows;
    std::vector<std::size_t> assets;
};

/// Keeps which row is which stored asset. Each is paired at most once, and every step takes linear time.
class Pairing {
public:
    /// A key of 0 pairs with nothing.
    using Key = std::function<std::uint64_t(const Traits&)>;
    using Fits = std::function<bool(std::size_t row, std::size_t asset)>;

    Pairing(std::vector<Traits> rows, std::vector<Traits> assets);

    const std::vector<Traits>& rows() const { return rows_; }
    const std::vector<Traits>& assets() const { return assets_; }

    std::optional<std::size_t> asset_of(std::size_t row) const { return asset_of_row_[row]; }
    bool is_taken(std::size_t asset) const { return is_taken_[asset]; }
    bool are_free(std::size_t row, std::size_t asset) const { return !asset_of(row) && !is_taken(asset); }
    std::size_t count() const { return count_; }

    /// Returns what is not paired yet. Retired assets come last.
    Candidates unpaired() const;

    void pair(std::size_t row, std::size_t asset);

    /// Sorts the free candidates by their keys, and returns the groups that have both a row and an asset.
    std::vector<Candidates> group(const Candidates& among, const Key& row_key, const Key& asset_key) const;

    /// Pairs those with equal keys, the first row with the first asset, and so on.
    void pair_in_order(const Candidates& among, const Key& key, const Fits& fits = {});

    /// Pairs a row and an asset if no other free candidate has their key.
    void pair_unique(const Candidates& among, const Key& key, const Fits& fits = {});

private:
    std::vector<Traits> rows_;
    std::vector<Traits> assets_;
    std::vector<std::optional<std::size_t>> asset_of_row_;
    std::vector<bool> is_taken_;
    std::size_t count_ = 0;
};

/// Knows how far one column can be believed. A value says something only if one row and one asset have it,
/// and the column has not been renumbered.
class ClueRecord {
public:
    ClueRecord(const Pairing& pairing, std::size_t column);

    /// Learns from a row and an asset that are known to be the same.
    void observe(const Traits& row, const Traits& asset);

    /// Returns the one asset that has the row's value, if no other row has it.
    std::optional<std::size_t> only_asset_like(const Traits& row) const;

    bool agrees(const Traits& row, const Traits& asset) const;

    /// Returns true if each has a value of its own, and they are different.
    bool differs(const Traits& row, const Traits& asset) const;

    /// Returns true if some row has the value that another asset had.
    bool is_renumbered() const { return moved_ > 0; }

    /// Returns true if most rows have got new values.
    bool is_rewritten() const { return changed_ >= 3 && changed_ > kept_; }

    /// Returns true if several rows have kept their values, and none has another's.
    bool is_proven() const { return kept_ >= 3 && !is_renumbered(); }

private:
    struct Holders {
        std::size_t rows = 0;
        std::size_t assets = 0;
        std::size_t last_asset = 0;
    };

    const Holders* holders_if_rare(const Traits& one) const;

    std::size_t column_;
    std::unordered_map<std::uint64_t, Holders> holders_;
    std::size_t kept_ = 0;
    std::size_t changed_ = 0;
    std::size_t moved_ = 0;
};

}  // namespace didban::files
