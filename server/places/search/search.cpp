#include "places/search/search.hpp"

#include <algorithm>

#include "places/search/houses.hpp"
#include "places/shape.hpp"

namespace didban::places {
namespace {

/// A reading that scores less than this share of the best one is not worth showing.
constexpr double least_score_share = 0.4;

struct Candidate {
    Spot spot;
    const Reading* reading = nullptr;
    double score = 0;
};

/// Whether a candidate adds nothing to a better one.
bool repeats(const Candidate& candidate, const Candidate& better) {
    const Spot& spot = candidate.spot;
    // The operator's houses make a second copy of a street of the map.
    if (spot.kind == Kind::street && spot.host->overlaps(*better.spot.host) &&
        !spot.host->place->houses.empty() && !is_drawn(*spot.host->place) &&
        find_meeting(*spot.host->place, *better.spot.host->place, 100)) {
        return true;
    }
    const double apart_m = flat_distance_m(spot.position, better.spot.position);
    if (spot.kind == better.spot.kind && spot.name == better.spot.name) {
        return apart_m < 200 && spot.host->place->code == better.spot.host->place->code;
    }
    // Different places that fit the same words are all shown, even when they are next to each other.
    const Mention& host = *spot.host;
    if (candidate.reading->mentions.size() == 1 && better.reading->mentions.size() == 1 &&
        host.place != better.spot.host->place && host.overlaps(*better.spot.host)) {
        return false;
    }
    return apart_m < 200 && spot.kind != Kind::address;
}

Result result_of(const Candidate& candidate, const Address& address) {
    const Spot& spot = candidate.spot;
    Result result{spot.name, spot.kind, spot.position, spot.radius_m};
    result.code = spot.host->place->code;
    std::vector<bool> is_explained(address.words.size());
    for (const Mention& mention : candidate.reading->mentions) {
        if (std::ranges::count(spot.apart, &mention) > 0) {
            continue;
        }
        result.matched.push_back({address.typed(mention.first, mention.end), mention.place->names.front(),
                                  mention.place->kind, mention.spelling});
        std::fill(is_explained.begin() + mention.first, is_explained.begin() + mention.end, true);
    }
    if (spot.house) {
        result.matched.push_back({address.typed(*spot.house, *spot.house + 1), spot.name, spot.kind});
        is_explained[*spot.house] = true;
    }
    const auto is_unmatched = [&](std::size_t word) {
        if (word >= address.words.size() || is_explained[word]) {
            return false;
        }
        const Role role = address.words[word].role;
        return is_distinctive(role) || ((role == Role::start || role == Role::end) && !spot.is_at_an_end);
    };
    for (std::size_t first = 0, end = 1; first < address.words.size(); first = end++) {
        if (first == address.house && !is_explained[first]) {
            result.unmatched.push_back(address.typed(first - 1, end));
        } else if (is_unmatched(first)) {
            while (is_unmatched(end) && !address.words[end].follows_break) {
                ++end;
            }
            result.unmatched.push_back(address.typed(first, end));
        }
    }
    return result;
}

}  // namespace

std::vector<Result> search_address(const Indexes& indexes, std::string_view text,
                                   std::optional<Position> view, std::size_t limit) {
    const Address address = parse_address(text, indexes);
    const std::vector<Mention> mentions = find_mentions(address, indexes);
    const std::vector<Reading> readings = find_readings(mentions, view, limit);

    std::vector<Candidate> candidates;
    for (const Reading& reading : readings) {
        if (reading.score < least_score_share * readings.front().score ||
            candidates.size() > 6 * limit + 60) {
            break;
        }
        std::vector<Spot> spots = find_spots(reading, address);
        if (std::optional<Spot> house = find_house(spots.front(), reading, address, mentions)) {
            spots.push_back(std::move(*house));
        }
        for (Spot& spot : spots) {
            const double score = reading.score * spot.share;
            candidates.push_back({std::move(spot), &reading, score});
        }
    }
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::score);

    std::vector<const Candidate*> shown;
    std::vector<Result> results;
    for (const Candidate& candidate : candidates) {
        const auto is_repeated = [&](const Candidate* better) { return repeats(candidate, *better); };
        if (results.size() < limit && std::ranges::none_of(shown, is_repeated)) {
            shown.push_back(&candidate);
            results.push_back(result_of(candidate, address));
        }
    }
    return results;
}

}  // namespace didban::places
