#include "places/search/houses.hpp"

#include <algorithm>

#include "geo/geodesy.hpp"
#include "places/shape.hpp"

namespace didban::places {
namespace {

constexpr double house_radius_m = 20;
constexpr double most_neighbour_gap_m = 400;
/// Houses stand back from the line of their street.
constexpr double setback_m = 100;

/// The number at the start of a key, or 0.
long leading_number(KeyView key) {
    long number = 0;
    for (const char16_t digit : key.substr(0, 6)) {
        if (digit < u'0' || digit > u'9') {
            break;
        }
        number = 10 * number + (digit - u'0');
    }
    return number;
}

/// The word that follows «پلاک», or else a number beside the street's name that no place explains.
std::optional<std::size_t> house_word(const Mention& host, const Reading& reading, const Address& address) {
    if (address.house) {
        return address.house;
    }
    for (const int word : {int{host.end}, host.end + 1, host.first - 1, host.first - 2}) {
        const auto is_over = [&](const Mention& mention) {
            return mention.first <= word && word < mention.end;
        };
        if (word >= 0 && word < std::ssize(address.words) && address.words[word].role == Role::number &&
            (word == 0 || !is_type(address.words[word - 1].role) || address.words[word - 1].key[0] <= u'z') &&
            std::ranges::none_of(reading.mentions, is_over)) {
            return word;
        }
    }
    return std::nullopt;
}

std::vector<const House*> houses_of_street(const Mention& host, const std::vector<Mention>& mentions) {
    std::vector<const House*> houses;
    for (const Mention& other : mentions) {
        if (other.first != host.first || other.end != host.end || other.place->houses.empty()) {
            continue;
        }
        if (other.place == host.place ||
            (other.fit >= 0.85 * host.fit && find_meeting(*other.place, *host.place, setback_m))) {
            for (const House& house : other.place->houses) {
                houses.push_back(&house);
            }
        }
    }
    return houses;
}

}  // namespace

std::optional<Spot> find_house(const Spot& on_street, const Reading& reading, const Address& address,
                               const std::vector<Mention>& mentions) {
    const Mention& host = *on_street.host;
    const std::optional<std::size_t> word = house_word(host, reading, address);
    if (!word) {
        return std::nullopt;
    }
    const Key& wanted = address.words[*word].key;
    const long number = leading_number(wanted);

    std::vector<const House*> equal;
    std::pair<long, const House*> lower{0, nullptr};
    std::pair<long, const House*> higher{0, nullptr};
    for (const House* house : houses_of_street(host, mentions)) {
        const Key key = street_key(house->number);
        const long other = leading_number(key);
        if (key == wanted) {
            equal.push_back(house);
        } else if (other > 0 && other % 2 == number % 2) {
            if (other <= number && other > lower.first) {
                lower = {other, house};
            }
            if (other >= number && (higher.second == nullptr || other < higher.first)) {
                higher = {other, house};
            }
        }
    }

    Spot spot{.kind = Kind::address, .host = &host, .house = word};
    const std::string& street = host.place->names.front();
    if (!equal.empty()) {
        const House* house = *std::ranges::min_element(
            equal, {}, [&](const House* one) { return flat_distance_m(on_street.position, one->position); });
        spot.name = fmt::format("{}، پلاک {}", street, house->number);
        spot.position = house->position;
        // A number that occurs twice on a street could be either house.
        for (const House* other : equal) {
            spot.radius_m =
                std::max(spot.radius_m, house_radius_m + flat_distance_m(house->position, other->position));
        }
        spot.share = 1.3;
    } else if (lower.second != nullptr && higher.second != nullptr) {
        const double gap_m = flat_distance_m(lower.second->position, higher.second->position);
        if (gap_m > most_neighbour_gap_m) {
            return std::nullopt;
        }
        const double fraction = static_cast<double>(number - lower.first) /
                                static_cast<double>(std::max(higher.first - lower.first, 1L));
        spot.name = fmt::format("{}، حدود پلاک {}", street, number);
        spot.kind = Kind::street_part;
        spot.position = between(lower.second->position, higher.second->position, fraction);
        spot.radius_m = house_radius_m + gap_m * std::max(fraction, 1 - fraction);
        spot.share = 1.15;
    } else {
        return std::nullopt;
    }
    // Streets get renumbered, so a house that contradicts the named corner comes second.
    if (flat_distance_m(spot.position, on_street.position) > on_street.radius_m + 2 * setback_m) {
        spot.share = 0.97;
    }
    return spot;
}

}  // namespace didban::places
