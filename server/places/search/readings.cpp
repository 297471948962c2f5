#include "places/search/readings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "places/shape.hpp"

namespace didban::places {
namespace {

/// Places farther apart than this are not parts of one address.
constexpr double address_span_m = 1500;
/// These limits bound the work, however common the names are.
constexpr std::size_t most_anchors = 48;
constexpr std::size_t anchors_of_a_run = 12;
constexpr std::size_t most_neighbours = 48;
constexpr std::size_t most_pairs = 48;

double view_preference(std::optional<Position> view, const Box& box) {
    if (!view) {
        return 1;
    }
    return 0.65 + 0.35 / (1 + box_gap_m(box_of(*view), box) / 6000);
}

/// The share of its value that a mention keeps at a distance. An address starts with a well-known place that
/// may be a kilometre away, so the share falls quickly at first and then slowly.
double closeness(double metres) {
    const double near = metres / 120;
    const double far = metres / 800;
    return 0.45 / (1 + near * near) + 0.55 / (1 + far * far);
}

/// A mention with the value that it has for the purpose at hand.
struct Weighed {
    const Mention* mention = nullptr;
    double value = 0;
};

/// Keeps the best, best first. Ties go by the order of the mentions, so that results never vary.
void keep_best(std::vector<Weighed>& all, std::size_t count) {
    count = std::min(count, all.size());
    std::partial_sort(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(count), all.end(),
                      [](const Weighed& left, const Weighed& right) {
                          return std::pair(right.value, left.mention) < std::pair(left.value, right.mention);
                      });
    all.resize(count);
}

/// Chooses the mentions to build readings around: the best few of each run of words, with rare names first.
std::vector<Weighed> choose_anchors(const std::vector<Weighed>& all) {
    std::vector<Weighed> anchors;
    for (auto begin = all.begin(); begin != all.end();) {
        const auto end = std::find_if(begin, all.end(), [&](const Weighed& other) {
            return other.mention->first != begin->mention->first || other.mention->end != begin->mention->end;
        });
        std::vector<Weighed> run(begin, end);
        const double rarity = 1 / (1 + 0.1 * std::log(static_cast<double>(run.size())));
        keep_best(run, anchors_of_a_run);
        for (const Weighed& anchor : run) {
            anchors.push_back({anchor.mention, anchor.value * rarity});
        }
        begin = end;
    }
    keep_best(anchors, most_anchors);
    return anchors;
}

/// The bounds of a place with its radius.
Box full_box(const Place& place, double margin_m) {
    const double metres = place.radius_m + margin_m;
    if (metres == 0) {
        return place.box;
    }
    Box box = box_of(shifted({place.box.south, place.box.west}, -metres, -metres));
    box.extend(shifted({place.box.north, place.box.east}, metres, metres));
    return box;
}

/// Returns the best mentions that other words make of places near the anchor. `boxes` has the full box of
/// each mention, so that the many distant places are passed over without being read from memory.
std::vector<Weighed> neighbours_of(const Mention& anchor, const std::vector<Mention>& mentions,
                                   const std::vector<Box>& boxes) {
    const Box& box = anchor.place->box;
    const Box surroundings = full_box(*anchor.place, address_span_m);
    std::vector<Weighed> neighbours;
    for (std::size_t index = 0; index < mentions.size(); ++index) {
        const Mention& other = mentions[index];
        if (!surroundings.intersects(boxes[index]) || other.overlaps(anchor)) {
            continue;
        }
        const double gap_m =
            box_gap_m(box, other.place->box) - anchor.place->radius_m - other.place->radius_m;
        if (gap_m < address_span_m) {
            neighbours.push_back({&other, other.value * closeness(std::max(gap_m, 0.0))});
        }
    }
    keep_best(neighbours, most_neighbours);
    return neighbours;
}

/// When two runs of words may name one place, the worse one adds little. In «میدان فردوسی، خیابان فردوسی» the
/// first name is then taken for the square, even if that is some way off.
void discount_repeats(std::vector<Weighed>& near) {
    for (Weighed& item : near) {
        const Mention& mention = *item.mention;
        const auto is_better = [&](const Weighed& other) {
            return other.mention->place == mention.place && !other.mention->overlaps(mention) &&
                   other.mention->fit > mention.fit + 0.2;
        };
        if (std::ranges::any_of(near, is_better)) {
            item.value *= 0.25;
        }
    }
}

/// Chooses the mentions that explain most of the address at a point, with no word used twice.
Reading read_at(Position point, const Mention& anchor, const std::vector<Weighed>& neighbours) {
    std::vector<Weighed> near{{&anchor, anchor.value * closeness(distance_to_m(*anchor.place, point))}};
    for (const Weighed& neighbour : neighbours) {
        const Place& place = *neighbour.mention->place;
        if (box_gap_m(box_of(point), place.box) - place.radius_m > address_span_m) {
            continue;
        }
        if (const double metres = distance_to_m(place, point); metres < address_span_m) {
            near.push_back({neighbour.mention, neighbour.mention->value * closeness(metres)});
        }
    }
    discount_repeats(near);
    std::ranges::stable_sort(near, {}, [](const Weighed& item) { return item.mention->end; });

    // best[n] is the best choice among the first n words.
    struct Choice {
        double score = 0;
        const Mention* last = nullptr;
    };
    std::vector<Choice> best(near.back().mention->end + 1U);
    for (const Weighed& item : near) {
        const double score = best[item.mention->first].score + item.value;
        for (std::size_t end = item.mention->end; end < best.size() && score > best[end].score; ++end) {
            best[end] = {score, item.mention};
        }
    }
    Reading reading{.centre = point, .score = best.back().score};
    for (const Mention* last = best.back().last; last != nullptr; last = best[last->first].last) {
        reading.mentions.push_back(*last);
    }
    std::ranges::reverse(reading.mentions);
    return reading;
}

/// Returns a point where both places are, if they are near each other. An area only has to hold the other.
std::optional<Position> common_point(const Place& one, const Place& other) {
    if (is_area(one.kind) || is_area(other.kind)) {
        const bool is_one_larger = one.radius_m > other.radius_m;
        return nearest_point(is_one_larger ? other : one, middle_of(is_one_larger ? one : other));
    }
    if (const std::optional<Meeting> meeting = find_meeting(one, other, address_span_m)) {
        return meeting->position;
    }
    return std::nullopt;
}

void add_joint_readings(const std::vector<Mention>& mentions, const std::vector<Weighed>& all,
                        std::optional<Position> view, std::vector<Reading>& readings) {
    struct Pair {
        const Mention* anchor;
        const Mention* other;
        double promise;
    };
    std::map<const Mention*, std::vector<Weighed>> neighbours;
    std::vector<Pair> pairs;
    std::vector<Box> boxes;
    boxes.reserve(mentions.size());
    for (const Mention& mention : mentions) {
        boxes.push_back(full_box(*mention.place, 0));
    }
    for (const Weighed& anchor : choose_anchors(all)) {
        const Mention& mention = *anchor.mention;
        neighbours[&mention] = neighbours_of(mention, mentions, boxes);
        for (const Weighed& other : neighbours[&mention]) {
            if (other.mention->place != mention.place) {
                pairs.push_back({&mention, other.mention,
                                 (mention.value + other.value) * view_preference(view, mention.place->box)});
            }
        }
    }
    std::ranges::stable_sort(pairs, std::greater(), &Pair::promise);
    std::set<std::pair<const Place*, const Place*>> tried;
    for (const Pair& pair : pairs) {
        if (tried.size() == most_pairs) {
            break;
        }
        if (!tried.insert(std::minmax(pair.anchor->place, pair.other->place)).second) {
            continue;
        }
        // The later name is the more particular one, so the point is put on it.
        const bool is_anchor_later = pair.anchor->first > pair.other->first;
        const Place& later = *(is_anchor_later ? pair.anchor : pair.other)->place;
        const Place& earlier = *(is_anchor_later ? pair.other : pair.anchor)->place;
        if (const std::optional<Position> point = common_point(later, earlier)) {
            readings.push_back(read_at(*point, *pair.anchor, neighbours[pair.anchor]));
            readings.back().score *= view_preference(view, box_of(*point));
        }
    }
}

}  // namespace

std::vector<Reading> find_readings(const std::vector<Mention>& mentions, std::optional<Position> view,
                                   std::size_t wanted) {
    std::vector<Weighed> all;
    all.reserve(mentions.size());
    std::uint8_t last_start = 0;
    std::uint8_t first_end = UINT8_MAX;
    for (const Mention& mention : mentions) {
        all.push_back({&mention, mention.value * view_preference(view, mention.place->box)});
        last_start = std::max(last_start, mention.first);
        first_end = std::min(first_end, mention.end);
    }
    std::vector<Reading> readings;
    if (first_end <= last_start) {
        add_joint_readings(mentions, all, view, readings);
    }
    // A place can be mentioned by several of its names, so more are kept than are wanted.
    keep_best(all, 4 * wanted + 8);
    for (const Weighed& single : all) {
        const Box& box = single.mention->place->box;
        readings.push_back({{*single.mention}, {box.south, box.west}, single.value});
    }
    std::erase_if(readings, [](const Reading& reading) { return reading.mentions.empty(); });
    std::ranges::stable_sort(readings, std::greater(), &Reading::score);

    std::set<std::vector<const Place*>> seen;
    std::erase_if(readings, [&](const Reading& reading) {
        std::vector<const Place*> places;
        std::ranges::transform(reading.mentions, std::back_inserter(places), &Mention::place);
        return !seen.insert(std::move(places)).second;
    });
    return readings;
}

}  // namespace didban::places
