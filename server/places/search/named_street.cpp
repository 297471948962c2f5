#include "places/search/named_street.hpp"

#include <algorithm>
#include <map>

#include "places/search/mentions.hpp"
#include "places/shape.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

/// A street that is this many times as long as its namesakes is the one that people mean.
constexpr double far_longer = 4;
/// A name fits this well without its titles and given names.
constexpr double whole_name_fit = 0.88;
/// People also drop a word from the name of a main road, as in «انقلاب» for «انقلاب اسلامی».
constexpr double short_name_fit = 0.74;
/// Of two streets beside a point, the one whose name fits better wins by up to this distance.
constexpr double fit_worth_m = 100;
constexpr int main_road_importance = 60;
constexpr std::size_t most_listed_streets = 5;

struct Namesake {
    const Place* place = nullptr;
    double fit = 0;
};

bool must_be_in_name(const Word& word) {
    return is_distinctive(word.role) || is_direction(word.role) || word.role == Role::landmark;
}

double span_m(const Place& street) {
    return flat_distance_m({street.box.south, street.box.west}, {street.box.north, street.box.east});
}

bool is_everyday_name(const Namesake& namesake) {
    return namesake.fit >= whole_name_fit ||
           (namesake.fit >= short_name_fit && namesake.place->importance >= main_road_importance);
}

/// «میدان ولیعصر» and «کوچه ولیعصر» never mean the avenue.
bool suits_type(const Place& place, Role type) {
    switch (type) {
        case Role::square:
        case Role::junction: return place.kind != Kind::street;
        case Role::alley: return place.kind == Kind::street && place.importance < main_road_importance;
        default: return place.kind == Kind::street;
    }
}

/// Returns the streets whose names have all the words that matter, longest first.
std::vector<Namesake> find_namesakes(const Address& address, const Indexes& indexes) {
    std::map<const Place*, double> fits;
    for (const Mention& mention : find_mentions(address, indexes)) {
        const std::vector<Word>& words = address.words;
        if (mention.spelling == Spelling::exact && suits_type(*mention.place, words.front().role) &&
            std::none_of(words.begin(), words.begin() + mention.first, must_be_in_name) &&
            std::none_of(words.begin() + mention.end, words.end(), must_be_in_name)) {
            fits[mention.place] = std::max<double>(fits[mention.place], mention.fit);
        }
    }
    // A name that is typed as the map has it always matches, even if it has brackets or only common words.
    const Key letters = letters_of(address.text);
    for (const Place& place : indexes.front()->places()) {
        if (std::ranges::count(place.names, letters, letters_of) > 0) {
            fits[&place] = 1;
        }
    }
    std::vector<Namesake> namesakes;
    namesakes.reserve(fits.size());
    for (const auto& [place, fit] : fits) {
        namesakes.push_back({place, fit});
    }
    std::ranges::stable_sort(namesakes, std::greater(),
                             [](const Namesake& one) { return span_m(*one.place); });
    return namesakes;
}

std::string list_of(const std::vector<Namesake>& namesakes) {
    std::vector<std::string> items;
    for (const Namesake& namesake : namesakes) {
        if (items.size() == most_listed_streets) {
            items.push_back(fmt::format("and {} more", namesakes.size() - most_listed_streets));
            break;
        }
        const Position middle = middle_of(*namesake.place);
        items.push_back(fmt::format("{} ({:.0f} m, at {:.5f},{:.5f})", namesake.place->names.front(),
                                    span_m(*namesake.place), middle.lat.degrees(), middle.lon.degrees()));
    }
    return join(items, "; ");
}

}  // namespace

std::function<bool(const std::string&)> name_filter(std::string_view text) {
    const std::vector<Word> words = split_words(text);
    const auto word = std::ranges::find_if(words, must_be_in_name);
    if (word == words.end()) {
        return [letters = letters_of(text)](const std::string& name) { return letters_of(name) == letters; };
    }
    return [wanted = *word](const std::string& name) {
        return letters_of(name).find(wanted.letters) != Key::npos ||
               (wanted.role == Role::number && street_key(name).find(wanted.key) != Key::npos);
    };
}

Place choose_street(std::vector<Place> streets, std::string_view text, std::optional<Position> near) {
    const Indexes indexes{std::make_shared<const Index>(std::move(streets))};
    // The text is only a name, so no number in it is a house or a distance.
    const Address address{.text = std::string(text), .words = split_words(text)};
    if (address.words.size() > most_address_words) {
        refuse("the street's name has more than {} words", most_address_words);
    }
    std::vector<Namesake> namesakes = find_namesakes(address, indexes);
    if (namesakes.empty()) {
        refuse("the road map has no street of that name; give lat and lon, or a geometry, instead");
    }
    if (near) {
        const auto metres_away = [&](const Namesake& one) {
            return distance_to_m(*one.place, *near) - fit_worth_m * one.fit;
        };
        return *std::ranges::min_element(namesakes, {}, metres_away)->place;
    }
    if (std::ranges::none_of(namesakes, is_everyday_name)) {
        refuse("that is only a part of a name; give all of it, or add lat and lon: {}", list_of(namesakes));
    }
    // A bus lane is named after several streets, and must not stand in the way of one of them.
    std::erase_if(namesakes, [](const Namesake& one) { return one.fit < short_name_fit; });
    const Namesake& longest = namesakes.front();
    if (namesakes.size() > 1 && (address.words.front().role == Role::alley || !is_everyday_name(longest) ||
                                 span_m(*longest.place) < far_longer * span_m(*namesakes[1].place))) {
        refuse("several streets have that name; choose one with lat and lon: {}", list_of(namesakes));
    }
    return *longest.place;
}

}  // namespace didban::places
