#include "files/import/code_assignment.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "codes/code.hpp"
#include "files/import/ambulance_codes.hpp"
#include "geo/geodesy.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// An origin is a hash of this many letters, then the row's own id or name.
constexpr std::size_t hash_letters = 16;
/// A row with a known id or name that has moved further than this is taken for another asset.
constexpr double most_correction_m = 100;

struct Known {
    std::string code;
    std::string origin;
    std::optional<Position> anchor;
};

/// Matches rows to stored assets: first by all their values, then by id or name, and then by place. Each
/// asset is matched at most once.
class AssetMatcher {
public:
    AssetMatcher(std::vector<Known> known, std::unordered_set<std::string> claimed)
        : known_(std::move(known)), claimed_(std::move(claimed)) {}

    void match_rows(registry::AssetLayer layer, std::vector<AssetRow>& rows) {
        const auto any = [](const Known&, const Known&) { return true; };
        match(
            rows, [](const Known& one) { return one.origin; }, any);
        match(
            rows,
            [](const Known& one) { return one.origin.substr(std::min(hash_letters, one.origin.size())); },
            [&](const Known& a, const Known& b) {
                return layer == registry::AssetLayer::zones || !a.anchor || !b.anchor ||
                       rough_distance_m(*a.anchor, *b.anchor) <= most_correction_m;
            });
        // Zones are not matched by place, because neighbouring zones share corners.
        if (layer != registry::AssetLayer::zones) {
            match(
                rows,
                [](const Known& one) {
                    return one.anchor ? fmt::format("{},{}", one.anchor->lat.e7, one.anchor->lon.e7) : "";
                },
                any);
        }
    }

private:
    template <typename Key, typename Fits>
    void match(std::vector<AssetRow>& rows, Key key, Fits fits) {
        std::unordered_map<std::string, std::vector<const Known*>> candidates;
        // The lists are built backwards and used from their ends, so that equal rows get their codes in
        // order.
        for (auto one = known_.rbegin(); one != known_.rend(); ++one) {
            if (const std::string text = key(*one); !text.empty() && !claimed_.contains(one->code)) {
                candidates[text].push_back(&*one);
            }
        }
        for (AssetRow& row : rows) {
            if (candidates.empty() || !row.asset.code.empty()) {
                continue;
            }
            const Known own{"", row.asset.origin, registry::anchor_of(row.asset.geometry)};
            const auto found = candidates.find(key(own));
            if (found == candidates.end()) {
                continue;
            }
            std::vector<const Known*>& list = found->second;
            const auto best =
                std::find_if(list.rbegin(), list.rend(), [&](const Known* one) { return fits(own, *one); });
            if (best != list.rend()) {
                claimed_.insert(row.asset.code = (*best)->code);
                list.erase(std::next(best).base());
            }
        }
    }

    std::vector<Known> known_;
    std::unordered_set<std::string> claimed_;
};

/// Hands out the numbers after the highest that was ever used, so that no code is used twice.
class CodeCounter {
public:
    CodeCounter(registry::AssetLayer layer, const CodePlan& plan, const Standards& standards)
        : layer_(layer), plan_(plan) {
        if (layer == registry::AssetLayer::units) {
            ambulances_ = AmbulanceCodes::for_prefix(*plan.prefix, standards);
        }
        if (ambulances_) {
            return;
        }
        if (layer == registry::AssetLayer::hospitals || layer == registry::AssetLayer::zones) {
            prefix_ = layer == registry::AssetLayer::zones ? "zone-" : "hospital-";
            width_ = 5;
        } else if (const auto base = try_parse_code(*plan.prefix + "01", standards);
                   base && base->kind == CodeKind::ems_base && layer == registry::AssetLayer::stations) {
            prefix_ = base->text.substr(0, base->text.size() - 2);
            width_ = 2;
        } else {
            prefix_ = parse_municipality(*plan.prefix, standards);
            width_ = 3;
            if (layer == registry::AssetLayer::hydrants) {
                prefix_ += '#';
                width_ = 5;
            } else if (layer == registry::AssetLayer::units) {
                prefix_ += '*';
            }
        }
    }

    bool is_in_series(const std::string& code) const {
        return ambulances_ ? ambulances_->is_in_series(code) : code.starts_with(prefix_);
    }

    void note_used(const std::string& code) {
        if (ambulances_) {
            ambulances_->note_used(code);
            return;
        }
        const std::size_t stem = code.size() - std::min(width_, code.size());
        if (is_in_series(code) && all_digits(code.substr(stem))) {
            int& highest = highest_[code.substr(0, stem)];
            highest = std::max(highest, std::stoi(code.substr(stem)));
        }
    }

    std::string next(const AssetRow& row) {
        if (ambulances_) {
            return ambulances_->next(
                row.asset, row.class_digits.empty() ? plan_.class_digits.value_or("") : row.class_digits);
        }
        const std::string stem = prefix_ + class_of(row);
        const std::string number = fmt::format("{:0{}}", ++highest_[stem], width_);
        if (number.size() > width_) {
            refuse("no number is left after {}", stem + std::string(width_, '9'));
        }
        return stem + number;
    }

private:
    std::string class_of(const AssetRow& row) const {
        if (layer_ != registry::AssetLayer::hydrants && layer_ != registry::AssetLayer::units) {
            return "";
        }
        const std::size_t width = layer_ == registry::AssetLayer::hydrants ? 1 : 3;
        const std::string digits =
            row.class_digits.empty() ? plan_.class_digits.value_or("") : row.class_digits;
        if (!all_digits(digits) || digits.size() > width) {
            refuse("its code needs a class of {}, from --class or a class column{}",
                   width == 1 ? "0-9" : "000-999",
                   digits.empty() ? "" : fmt::format(", not '{}'", printable(digits)));
        }
        return std::string(width - digits.size(), '0') + digits;
    }

    registry::AssetLayer layer_;
    const CodePlan& plan_;
    std::string prefix_;
    std::size_t width_ = 0;
    std::optional<AmbulanceCodes> ambulances_;
    std::unordered_map<std::string, int> highest_;
};

}  // namespace

void assign_codes(registry::AssetLayer layer, AssetRows& read, const CodePlan& plan,
                  registry::AssetStore& assets, const Standards& standards) {
    if (std::ranges::none_of(read.rows, [](const AssetRow& row) { return row.asset.code.empty(); })) {
        return;
    }
    const bool has_own_codes =
        layer == registry::AssetLayer::hospitals || layer == registry::AssetLayer::zones;
    std::optional<CodeCounter> counter;
    if (has_own_codes || plan.prefix) {
        counter.emplace(layer, plan, standards);
        std::unordered_set<std::string> claimed;
        for (const AssetRow& row : read.rows) {
            if (!row.asset.code.empty()) {
                counter->note_used(*claimed.insert(row.asset.code).first);
            }
        }
        std::vector<Known> known;
        assets.for_each(layer, [&](const registry::Asset& asset) {
            counter->note_used(asset.code);
            if (has_own_codes || counter->is_in_series(asset.code)) {
                known.push_back({asset.code, asset.origin, registry::anchor_of(asset.geometry)});
            }
        });
        AssetMatcher(std::move(known), std::move(claimed)).match_rows(layer, read.rows);
    } else if (!read.has_code_column) {
        refuse(
            "no column holds the code: name one with --map code=COLUMN, or give new codes with "
            "--assign-codes, such as "
            "--assign-codes کش-001{}",
            layer == registry::AssetLayer::stations ? "" : " --class N");
    }
    for (AssetRow& row : read.rows) {
        try {
            if (row.asset.code.empty() && !counter) {
                refuse("it has no code; --assign-codes gives it one");
            }
            if (row.asset.code.empty()) {
                row.asset.code = counter->next(row);
            }
        } catch (const InputError& error) {
            read.bad.push_back({row.number, error.what()});
        }
    }
    std::erase_if(read.rows, [](const AssetRow& row) { return row.asset.code.empty(); });
}

}  // namespace didban::files
