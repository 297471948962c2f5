#include "files/import/identity/matching.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace didban::files {
namespace {

/// Rounding and a change of coordinate system move a point by less than this.
constexpr double same_spot_m = 2;
/// A second survey with a hand-held receiver moves a point by less than this.
constexpr double resurvey_m = 10;
constexpr std::size_t fewest_pairs_to_learn_from = 3;

class Matcher {
public:
    Matcher(Pairing& pairing, const std::vector<Clue>& clues) : pairing_(pairing), clues_(clues) {}

    void match_by_place() {
        const auto place_and_content = [](const Traits& one) {
            return one.place == 0 ? 0 : one.place + one.content;
        };
        pairing_.pair_in_order(pairing_.unpaired(), place_and_content);
        pairing_.pair_in_order(pairing_.unpaired(), &Traits::row_hash);
        for (const auto stored_place : {&Traits::place, &Traits::imported_place}) {
            const std::vector<Candidates> spots =
                pairing_.group(pairing_.unpaired(), &Traits::place, stored_place);
            const auto is_plain = [](const Candidates& spot) {
                return spot.rows.size() == 1 && spot.assets.size() == 1;
            };
            for (const Candidates& spot : spots) {
                if (is_plain(spot)) {
                    pairing_.pair(spot.rows[0], spot.assets[0]);
                }
            }
            if (!std::ranges::all_of(spots, is_plain)) {
                learn({});
            }
            for (const Candidates& spot : spots) {
                if (!is_plain(spot)) {
                    match_in_one_spot(spot);
                }
            }
        }
        if (const Candidates left = pairing_.unpaired(); !left.rows.empty() && !left.assets.empty()) {
            match_moved(left);
        }
    }

    void match_without_place() {
        const auto fits = [&](std::size_t row, std::size_t asset) {
            return !is_of_another_fleet(row, asset) && !is_contradicted(row, asset, false);
        };
        const auto with_devices = [](const Traits& one) {
            return one.devices == 0 ? 0 : one.content + one.devices;
        };
        pairing_.pair_in_order(pairing_.unpaired(), with_devices);
        pairing_.pair_in_order(pairing_.unpaired(), &Traits::content, fits);
        // This finds an unchanged row whose vehicle was edited in Didban.
        pairing_.pair_in_order(pairing_.unpaired(), &Traits::row_hash, fits);
        learn({});
        match_by_clue(Clue::identifier, [&](const ClueRecord&, std::size_t row, std::size_t asset) {
            return fits(row, asset);
        });
        match_renumbered_vehicles();
        learn({});
        const Candidates before_names = pairing_.unpaired();
        match_by_clue(Clue::name, [&](const ClueRecord&, std::size_t row, std::size_t asset) {
            return fits(row, asset);
        });
        note_serial_names(before_names);
        learn({});
        pairing_.pair_unique(pairing_.unpaired(), &Traits::devices, fits);
        // Each station may have its own "Engine 1".
        if (const auto name = std::ranges::find(clues_, Clue::name); name != clues_.end()) {
            const auto name_at_station = [column = name - clues_.begin()](const Traits& one) {
                return one.station == 0 || one.values[column] == 0 ? 0 : one.station + one.values[column];
            };
            pairing_.pair_unique(pairing_.unpaired(), name_at_station, fits);
        }
        note_lookalikes({});
    }

    MatchDoubts doubts;

private:
    const Traits& row_at(std::size_t row) const { return pairing_.rows()[row]; }
    const Traits& asset_at(std::size_t asset) const { return pairing_.assets()[asset]; }

    /// Judges each column by the pairs so far, and by some more that are very likely.
    void learn(const std::vector<Neighbour>& likely) {
        records_.clear();
        for (std::size_t column = 0; column < clues_.size() && clues_[column] != Clue::none; ++column) {
            ClueRecord& record = records_.emplace_back(pairing_, column);
            for (std::size_t row = 0; row < pairing_.rows().size(); ++row) {
                if (const std::optional<std::size_t> asset = pairing_.asset_of(row)) {
                    record.observe(row_at(row), asset_at(*asset));
                }
            }
            for (const Neighbour& pair : likely) {
                record.observe(row_at(pair.row), asset_at(pair.asset));
            }
        }
        is_new_edition_ = is_most_of_file(pairing_.count() + likely.size());
    }

    bool is_most_of_file(std::size_t rows) const {
        return rows >= fewest_pairs_to_learn_from && 2 * rows > pairing_.rows().size();
    }

    /// Returns true if the file is a later edition of the list that the asset came from.
    bool is_same_list(std::size_t asset) const {
        return is_new_edition_ || asset_at(asset).is_from_this_file;
    }

    bool is_of_another_fleet(std::size_t row, std::size_t asset) const {
        const auto differs = [&](std::uint64_t Traits::*trait) {
            return row_at(row).*trait != 0 && asset_at(asset).*trait != 0 &&
                   row_at(row).*trait != asset_at(asset).*trait;
        };
        return !is_same_list(asset) &&
               (differs(&Traits::station) || differs(&Traits::vehicle_class) || differs(&Traits::devices));
    }

    /// Returns true if the strongest column that says anything says that they are different things. In a new
    /// edition of a list, things that are close together may have been renamed.
    bool is_contradicted(std::size_t row, std::size_t asset, bool are_close) const {
        bool is_denied = false;
        for (std::size_t column = 0; column < records_.size(); ++column) {
            const ClueRecord& record = records_[column];
            if (is_denied && clues_[column] != clues_[column - 1]) {
                break;
            }
            if (record.is_renumbered()) {
                // Another district's list also counts from 1, which looks like a renumbering.
                is_denied |= row_at(row).place != 0 && !is_same_list(asset) &&
                             record.differs(row_at(row), asset_at(asset));
                continue;
            }
            if (record.agrees(row_at(row), asset_at(asset))) {
                return false;
            }
            const bool may_change =
                record.is_rewritten() || (are_close && clues_[column] != Clue::identifier);
            is_denied |= record.differs(row_at(row), asset_at(asset)) && !(may_change && is_same_list(asset));
        }
        return is_denied;
    }

    /// When a row is deleted and «خودرو ۱», «خودرو ۲» and so on are numbered again, the later vehicles keep
    /// their other values and their order. Two vehicles that exchange their stations do not keep their order.
    void match_renumbered_vehicles() {
        const auto name = std::ranges::find(clues_, Clue::name);
        const Candidates left = pairing_.unpaired();
        if (name == clues_.end() || left.rows.size() == left.assets.size()) {
            return;
        }
        const auto of_serial_row = [](const Traits& one) {
            return one.has_serial_name ? one.content_without_name : 0;
        };
        const auto column = name - clues_.begin();
        std::vector<Neighbour> renamed;
        for (const Candidates& same : pairing_.group(left, of_serial_row, &Traits::content_without_name)) {
            const std::size_t row = same.rows[0];
            const std::size_t asset = same.assets[0];
            if (same.rows.size() == 1 && same.assets.size() == 1 && is_same_list(asset) &&
                row_at(row).values[column] != asset_at(asset).values[column]) {
                renamed.push_back({row, asset});
            }
        }
        if (renamed.size() >= 2 && std::ranges::is_sorted(renamed, {}, &Neighbour::asset)) {
            for (const Neighbour& pair : renamed) {
                pairing_.pair(pair.row, pair.asset);
            }
        }
    }

    /// If the list has grown or shrunk, a name that counts the rows may have passed to another vehicle.
    void note_serial_names(const Candidates& before_names) {
        const auto is_of_list = [&](std::size_t asset) {
            return is_same_list(asset) && !asset_at(asset).is_retired;
        };
        if (std::ssize(before_names.rows) == std::ranges::count_if(before_names.assets, is_of_list)) {
            return;
        }
        for (const std::size_t row : before_names.rows) {
            if (const std::optional<std::size_t> asset = pairing_.asset_of(row);
                asset && row_at(row).has_serial_name) {
                doubts.by_serial_name.push_back({row, *asset});
            }
        }
    }

    /// Tells apart the things that stand at exactly one place, by their other values.
    void match_in_one_spot(const Candidates& spot) {
        pairing_.pair_in_order(spot, &Traits::content);
        for (const bool is_renumbered : {false, true}) {
            for (std::size_t column = 0; column < clues_.size(); ++column) {
                if ((column < records_.size() && records_[column].is_renumbered()) == is_renumbered) {
                    pairing_.pair_unique(spot, [column](const Traits& one) { return one.values[column]; });
                }
            }
        }
        const auto any = [](const Traits&) { return 1; };
        for (const Candidates& left : pairing_.group(spot, any, any)) {
            if (left.rows.size() > 1 || (left.assets.size() > 1 && !asset_at(left.assets[1]).is_retired)) {
                doubts.by_order.insert(doubts.by_order.end(), left.rows.begin(), left.rows.end());
            }
            pairing_.pair_in_order(left, any);
        }
    }

    template <typename Fits>
    void match_by_clue(Clue clue, Fits fits) {
        for (std::size_t column = 0; column < records_.size(); ++column) {
            const ClueRecord& record = records_[column];
            if (clues_[column] != clue || record.is_renumbered()) {
                continue;
            }
            for (std::size_t row = 0; row < pairing_.rows().size(); ++row) {
                const std::optional<std::size_t> asset = record.only_asset_like(row_at(row));
                if (asset && pairing_.are_free(row, *asset) && fits(record, row, *asset)) {
                    pairing_.pair(row, *asset);
                }
            }
        }
    }

    /// The two smallest gaps from a row to the free assets, or from an asset to the free rows.
    struct Gaps {
        double nearest = HUGE_VAL;
        double second = HUGE_VAL;

        void add(double gap) {
            second = std::min(second, std::max(nearest, gap));
            nearest = std::min(nearest, gap);
        }

        bool is_clearly_nearest(double gap) const { return gap == nearest && second > 2 * gap + 0.1; }
    };

    void measure_gaps(const std::vector<Neighbour>& near) {
        row_gaps_.assign(pairing_.rows().size(), {});
        asset_gaps_.assign(pairing_.assets().size(), {});
        for (const Neighbour& pair : near) {
            if (pairing_.are_free(pair.row, pair.asset)) {
                row_gaps_[pair.row].add(pair.gap_m);
                asset_gaps_[pair.asset].add(pair.gap_m);
            }
        }
    }

    /// Returns the neighbours of which neither has another partner nearly as close.
    std::vector<Neighbour> lone_pairs(std::vector<Neighbour> near) {
        measure_gaps(near);
        std::erase_if(near, [&](const Neighbour& pair) {
            const double rival_m = std::min(row_gaps_[pair.row].second, asset_gaps_[pair.asset].second);
            return rival_m <= std::max(2 * pair.gap_m, resurvey_m);
        });
        return near;
    }

    /// Returns the median move of the pairs, which is how far another datum or receiver has moved them all.
    Shift usual_shift(const std::vector<Neighbour>& pairs) const {
        std::vector<std::int64_t> north;
        std::vector<std::int64_t> east;
        for (const Neighbour& pair : pairs) {
            const auto* now = std::get_if<Position>(&row_at(pair.row).geometry);
            const auto* before = std::get_if<Position>(&asset_at(pair.asset).geometry);
            if (now != nullptr && before != nullptr) {
                north.push_back(std::int64_t{now->lat.e7} - before->lat.e7);
                east.push_back(std::int64_t{now->lon.e7} - before->lon.e7);
            }
        }
        if (north.size() < fewest_pairs_to_learn_from || north.size() < pairing_.count()) {
            return {};
        }
        std::ranges::sort(north);
        std::ranges::sort(east);
        return {north[north.size() / 2], east[east.size() / 2]};
    }

    void match_moved(const Candidates& left) {
        const auto neighbours = [&](Shift shift) {
            return find_neighbours(pairing_.rows(), left.rows, pairing_.assets(), left.assets, shift);
        };
        std::vector<Neighbour> near = neighbours({});
        if (const Shift shift = usual_shift(lone_pairs(near)); shift.north != 0 || shift.east != 0) {
            std::vector<Neighbour> shifted = neighbours(shift);
            // The shift is real only if it brings most rows onto an asset.
            if (is_most_of_file(std::ranges::count_if(
                    shifted, [](const Neighbour& pair) { return pair.gap_m <= same_spot_m; }))) {
                near = std::move(shifted);
            }
        }
        std::vector<Neighbour> likely = lone_pairs(near);
        std::erase_if(likely, [](const Neighbour& pair) { return pair.gap_m > resurvey_m; });
        learn(likely);
        for (const Clue clue : {Clue::identifier, Clue::name, Clue::address}) {
            measure_gaps(near);
            match_by_clue(clue, [&](const ClueRecord& record, std::size_t row, std::size_t asset) {
                return (clue != Clue::address || is_same_list(asset)) && is_moved_asset(record, row, asset);
            });
        }
        // Each round frees the neighbours of those that it pairs.
        for (int round = 0; round < 3; ++round) {
            match_nearest(near);
        }
        match_moved_spots(near);
        note_lookalikes(near);
    }

    bool is_moved_asset(const ClueRecord& record, std::size_t row, std::size_t asset) const {
        const Geometry& now = row_at(row).geometry;
        const Geometry& before = asset_at(asset).geometry;
        if (!may_be_correction(now, before) || is_contradicted(row, asset, false)) {
            return false;
        }
        const double nearest = std::min(row_gaps_[row].nearest, asset_gaps_[asset].nearest);
        const bool is_nearest = nearest > gap_m(now, before) / 2;
        return is_nearest || record.is_proven();
    }

    void match_nearest(const std::vector<Neighbour>& near) {
        measure_gaps(near);
        for (const auto& [row, asset, gap] : near) {
            if (gap > resurvey_m || !pairing_.are_free(row, asset) ||
                !row_gaps_[row].is_clearly_nearest(gap) || !asset_gaps_[asset].is_clearly_nearest(gap)) {
                continue;
            }
            const double moved_m = gap_m(row_at(row).geometry, asset_at(asset).geometry);
            const bool is_same_spot = moved_m <= same_spot_m;
            if (is_same_spot || !is_contradicted(row, asset, moved_m <= resurvey_m)) {
                pairing_.pair(row, asset);
            }
        }
    }

    /// Of several assets at one place, none is clearly the nearest. So their rows are matched to the place.
    void match_moved_spots(const std::vector<Neighbour>& near) {
        measure_gaps(near);
        std::map<std::size_t, std::set<std::uint64_t>> places_of_row;
        std::map<std::uint64_t, std::set<std::size_t>> assets_of_place;
        for (const auto& [row, asset, gap] : near) {
            const double nearest_m = row_gaps_[row].nearest;
            if (pairing_.are_free(row, asset) && nearest_m <= resurvey_m && gap <= 2 * nearest_m + 0.1 &&
                !is_contradicted(row, asset, true)) {
                places_of_row[row].insert(asset_at(asset).place);
                assets_of_place[asset_at(asset).place].insert(asset);
            }
        }
        std::map<std::uint64_t, Candidates> spots;
        for (const auto& [row, places] : places_of_row) {
            if (places.size() == 1 && assets_of_place[*places.begin()].size() > 1) {
                spots[*places.begin()].rows.push_back(row);
            }
        }
        for (auto& [place, spot] : spots) {
            spot.assets.assign(assets_of_place[place].begin(), assets_of_place[place].end());
            match_in_one_spot(spot);
        }
    }

    void note_lookalikes(const std::vector<Neighbour>& near) {
        std::map<std::size_t, std::size_t> asset_of_row;
        const auto add = [&](std::size_t row, std::size_t asset) {
            if (pairing_.are_free(row, asset) && !asset_at(asset).is_retired) {
                asset_of_row.try_emplace(row, asset);
            }
        };
        for (const ClueRecord& record : records_) {
            for (std::size_t row = 0; row < pairing_.rows().size(); ++row) {
                if (const std::optional<std::size_t> asset = record.only_asset_like(row_at(row))) {
                    add(row, *asset);
                }
            }
        }
        for (const Neighbour& pair : near) {
            add(pair.row, pair.asset);
        }
        for (const auto& [row, asset] : asset_of_row) {
            doubts.lookalikes.push_back({row, asset});
        }
    }

    Pairing& pairing_;
    const std::vector<Clue>& clues_;
    /// One record for each column that is a clue. Those columns come first.
    std::vector<ClueRecord> records_;
    /// True if most rows of the file are known assets.
    bool is_new_edition_ = false;
    std::vector<Gaps> row_gaps_;
    std::vector<Gaps> asset_gaps_;
};

}  // namespace

MatchDoubts match_rows(Pairing& pairing, const std::vector<Clue>& clues, bool have_places) {
    Matcher matcher(pairing, clues);
    if (have_places) {
        matcher.match_by_place();
    } else {
        matcher.match_without_place();
    }
    return std::move(matcher.doubts);
}

}  // namespace didban::files
