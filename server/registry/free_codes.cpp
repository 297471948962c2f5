#include "registry/free_codes.hpp"

#include <algorithm>
#include <cstdlib>

#include "codes/code.hpp"
#include "geo/geodesy.hpp"
#include "registry/fields.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

/// An asset further away than this may belong to another town, and a code can never be corrected.
constexpr int farthest_neighbour_km = 10;
constexpr std::int64_t e7_per_km = 91'000;

/// Fire codes begin with Persian letters, and EMS codes with Latin ones.
bool is_ems_code(const std::string& code) {
    return !code.empty() && code.front() >= 'A' && code.front() <= 'Z';
}

std::size_t number_width(AssetLayer layer, const std::string& code) {
    if (layer != AssetLayer::stations) {
        return 5;
    }
    return is_ems_code(code) ? 2 : 3;
}

/// The code of a command centre is only digits, and it belongs to no series.
bool has_series(const std::string& code) {
    return code.find('-') != std::string::npos;
}

std::string series_of(const std::string& code) {
    if (const std::size_t mark = code.find('#'); mark != std::string::npos) {
        return code.substr(0, mark);
    }
    return code.substr(0, code.size() - number_width(AssetLayer::stations, code));
}

}  // namespace

FreeCodes::FreeCodes(AssetStore& assets, const Standards& standards, AssetLayer layer)
    : standards_(standards), layer_(layer) {
    assets.for_each(layer, [&](const Asset& asset) { note(asset); });
    // The first hydrant of a town takes its municipality from a fire station.
    if (layer == AssetLayer::hydrants) {
        assets.for_each(AssetLayer::stations, [&](const Asset& station) {
            if (const std::optional<Position> place = anchor_of(station.geometry);
                place && !station.retired) {
                neighbours_.push_back({station.code, *place});
            }
        });
    }
}

void FreeCodes::note(const Asset& asset) {
    const std::size_t width = number_width(layer_, asset.code);
    if (asset.code.size() > width && all_digits(asset.code.substr(asset.code.size() - width))) {
        int& highest = highest_[asset.code.substr(0, asset.code.size() - width)];
        highest = std::max(highest, std::stoi(asset.code.substr(asset.code.size() - width)));
    }
    if (const auto* place = std::get_if<Position>(&asset.geometry); place != nullptr && !asset.retired) {
        neighbours_.push_back({asset.code, *place});
    }
}

std::string FreeCodes::choose(const WantedCode& wanted) const {
    const bool has_national_code = layer_ == AssetLayer::stations || layer_ == AssetLayer::hydrants;
    if (!has_national_code) {
        if (!wanted.typed.empty() || layer_ == AssetLayer::units) {
            return wanted.typed;
        }
        const std::string stem = layer_ == AssetLayer::zones ? "zone-" : "hospital-";
        check_place_is_free(stem, wanted);
        return next_after(stem);
    }
    const std::optional<std::string> series = typed_series(wanted.typed);
    if (!wanted.typed.empty() && !series) {
        check_type(check_asset_code(layer_, wanted.typed, standards_), wanted.type);
        return wanted.typed;
    }
    std::string stem = series ? *series : nearest_series(wanted);
    if (layer_ == AssetLayer::hydrants) {
        if (wanted.type.size() != 1 || !all_digits(wanted.type)) {
            refuse("choose the hydrant's class, because it is part of the code");
        }
        stem += "#" + wanted.type;
    }
    check_place_is_free(stem, wanted);
    std::string code = next_after(stem);
    check_type(code, wanted.type);
    return code;
}

std::optional<std::string> FreeCodes::typed_series(const std::string& typed) const {
    if (typed.empty() || try_parse_code(typed, standards_)) {
        return std::nullopt;
    }
    const std::optional<Code> base = try_parse_code(typed + "01", standards_);
    if (base && base->kind == CodeKind::ems_base && layer_ == AssetLayer::stations) {
        return series_of(base->text);
    }
    try {
        return parse_municipality(typed, standards_);
    } catch (const InputError&) {
        // The caller reads it as a whole code, which gives the more useful refusal.
        return std::nullopt;
    }
}

std::string FreeCodes::nearest_series(const WantedCode& wanted) const {
    const bool is_base = wanted.type == "ems_base";
    if (layer_ == AssetLayer::stations && !is_base && wanted.type != "fire_station") {
        refuse("choose whether it is a fire station or an EMS base");
    }
    if (!wanted.place) {
        refuse("it needs a {}", "position");
    }
    const Neighbour* nearest = nullptr;
    double least_m = farthest_neighbour_km * 1000;
    for (const Neighbour& neighbour : neighbours_) {
        const std::int64_t north_e7 = std::int64_t{neighbour.place.lat.e7} - wanted.place->lat.e7;
        if (std::abs(north_e7) > farthest_neighbour_km * e7_per_km ||
            is_ems_code(neighbour.code) != is_base || !has_series(neighbour.code)) {
            continue;
        }
        if (const double metres = rough_distance_m(neighbour.place, *wanted.place); metres < least_m) {
            least_m = metres;
            nearest = &neighbour;
        }
    }
    if (nearest == nullptr) {
        refuse("nothing within {} km shows how its code begins; type the beginning as its code, such as {}",
               farthest_neighbour_km, is_base ? "M-6" : "کش-001");
    }
    return series_of(nearest->code);
}

void FreeCodes::check_type(const std::string& code, const std::string& type) const {
    std::string in_code(name_of(spell_code(code, standards_).kind));
    if (layer_ == AssetLayer::hydrants) {
        in_code = code.substr(code.find('#') + 1, 1);
    }
    if (!type.empty() && type != in_code) {
        refuse("the code {} is not of the kind or class that was chosen", code);
    }
}

/// A copied feature, or a request that is sent twice, must not become a second asset.
void FreeCodes::check_place_is_free(const std::string& stem, const WantedCode& wanted) const {
    for (const Neighbour& neighbour : neighbours_) {
        if (neighbour.place == wanted.place && neighbour.code.starts_with(stem)) {
            throw Conflict(fmt::format("{} is at exactly that place already", neighbour.code));
        }
    }
}

std::string FreeCodes::next_after(const std::string& stem) const {
    const std::size_t width = number_width(layer_, stem);
    const auto found = highest_.find(stem);
    const std::string number = fmt::format("{:0{}}", found == highest_.end() ? 1 : found->second + 1, width);
    if (number.size() > width) {
        refuse("no number is left after {}", stem + std::string(width, '9'));
    }
    return stem + number;
}

}  // namespace didban::registry
