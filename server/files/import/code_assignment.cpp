#include "files/import/code_assignment.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "codes/code.hpp"
#include "files/import/ambulance_codes.hpp"
#include "files/import/identity/recognition.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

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
        recognise_rows(layer, read, plan.class_digits.value_or(""), assets, standards,
                       [&](const std::string& code) {
                           counter->note_used(code);
                           return (has_own_codes || counter->is_in_series(code)) && !claimed.contains(code);
                       });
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
