#include "files/osm/osm_places.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>

#include "files/osm/osm_objects.hpp"
#include "geo/geodesy.hpp"
#include "places/index/joining.hpp"
#include "places/shape.hpp"
#include "places/text/words.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using places::Kind;

/// A tag that makes a named object a place. An empty value stands for any.
struct PlaceTag {
    const char* key;
    std::string_view value;
    Kind kind;
    std::uint8_t importance;
    /// For an object that is mapped as a point. An outline gives its own size.
    std::uint32_t radius_m;
};

/// The first row that fits is used.
constexpr std::array<PlaceTag, 37> place_tags{{{"place", "city", Kind::town, 100, 15'000},
                                               {"place", "town", Kind::town, 80, 4000},
                                               {"place", "village", Kind::town, 50, 1000},
                                               {"place", "hamlet", Kind::town, 30, 500},
                                               {"place", "borough", Kind::neighbourhood, 70, 2000},
                                               {"place", "suburb", Kind::neighbourhood, 80, 1200},
                                               {"place", "quarter", Kind::neighbourhood, 70, 800},
                                               {"place", "neighbourhood", Kind::neighbourhood, 70, 600},
                                               {"place", "locality", Kind::neighbourhood, 30, 500},
                                               {"place", "square", Kind::square, 70, 50},
                                               {"highway", "mini_roundabout", Kind::square, 50, 30},
                                               {"junction", "yes", Kind::junction, 80, 40},
                                               {"highway", "motorway_junction", Kind::junction, 50, 150},
                                               {"highway", "traffic_signals", Kind::junction, 70, 40},
                                               {"highway", "bus_stop", Kind::landmark, 0, 30},
                                               {"amenity", "hospital", Kind::landmark, 70, 80},
                                               {"amenity", "university", Kind::landmark, 70, 150},
                                               {"leisure", "park", Kind::landmark, 60, 100},
                                               {"railway", "station", Kind::landmark, 70, 80},
                                               {"railway", "subway_entrance", Kind::landmark, 10, 30},
                                               {"public_transport", "", Kind::landmark, 0, 30},
                                               {"landuse", "residential", Kind::neighbourhood, 40, 300},
                                               {"amenity", "", Kind::landmark, 30, 30},
                                               {"tourism", "", Kind::landmark, 40, 30},
                                               {"leisure", "", Kind::landmark, 30, 50},
                                               {"historic", "", Kind::landmark, 40, 30},
                                               {"healthcare", "", Kind::landmark, 30, 30},
                                               {"emergency", "", Kind::landmark, 30, 30},
                                               {"aeroway", "", Kind::landmark, 50, 200},
                                               {"office", "", Kind::landmark, 20, 30},
                                               {"shop", "", Kind::landmark, 10, 30},
                                               {"craft", "", Kind::landmark, 10, 30},
                                               {"man_made", "", Kind::landmark, 20, 30},
                                               {"natural", "", Kind::landmark, 20, 200},
                                               {"landuse", "", Kind::landmark, 20, 200},
                                               {"building", "", Kind::landmark, 20, 30},
                                               {"entrance", "", Kind::landmark, 0, 20}}};

std::string_view tag_text(const osmium::OSMObject& object, const char* key) {
    return trim(object.tags().get_value_by_key(key, ""));
}

std::vector<std::string> names_in(const osmium::OSMObject& object, std::span<const char* const> keys) {
    std::vector<std::string> names;
    for (const char* key : keys) {
        for (const std::string_view part : split(tag_text(object, key), ';')) {
            std::string name = printable(trim(part), 300);
            if (!name.empty() && std::ranges::find(names, name) == names.end()) {
                names.push_back(std::move(name));
            }
        }
    }
    return names;
}

constexpr std::array name_keys{"name",        "name:fa",      "name:en",       "int_name",    "official_name",
                               "full_name",   "full_name:fa", "short_name",    "alt_name",    "alt_name:fa",
                               "alt_name:en", "loc_name",     "loc_name:fa",   "loc_name:en", "old_name",
                               "old_name:fa", "old_name:en",  "addr:housename"};
constexpr std::array bridge_name_keys{"bridge:name", "bridge:name:en", "tunnel:name", "tunnel:name:en"};

/// Returns the places that an object stands for, without their shapes.
std::vector<places::Place> places_of(const osmium::OSMObject& object) {
    std::vector<places::Place> found;
    if (object.tags().empty()) {
        return found;
    }
    // A bus lane is named after the two ends of its route, which are far away.
    if (tag_text(object, "highway") == "service" &&
        (tag_text(object, "service") == "bus" || tag_text(object, "bus") == "yes")) {
        return found;
    }
    std::vector<std::string> names = names_in(object, name_keys);
    const bool is_node = object.type() == osmium::item_type::node;
    const std::optional<std::uint8_t> importance = places::street_importance(tag_text(object, "highway"));
    if (importance && object.type() == osmium::item_type::way && tag_text(object, "place").empty()) {
        if (!names.empty()) {
            found.push_back({.kind = Kind::street, .importance = *importance, .names = std::move(names)});
        }
        if (std::vector<std::string> bridge = names_in(object, bridge_name_keys); !bridge.empty()) {
            found.push_back({.kind = Kind::landmark, .importance = 60, .names = std::move(bridge)});
        }
        return found;
    }
    if (!names.empty()) {
        const auto* tag = std::ranges::find_if(place_tags, [&](const PlaceTag& row) {
            const std::string_view value = tag_text(object, row.key);
            return !value.empty() && (row.value.empty() || row.value == value);
        });
        const std::vector<places::Word> words = places::split_words(names.front());
        if (tag != place_tags.end()) {
            found.push_back({tag->kind, tag->importance, is_node ? tag->radius_m : 0, std::move(names)});
        } else if (is_node && !words.empty() && words.front().role == places::Role::junction) {
            found.push_back({Kind::junction, 70, 40, std::move(names)});
        } else if (is_node && tag_text(object, "highway").empty() && tag_text(object, "place").empty()) {
            found.push_back({Kind::landmark, 0, 30, std::move(names)});
        } else if (tag_text(object, "boundary") == "administrative" &&
                   whole_number(tag_text(object, "admin_level")).value_or(0) >= 9 &&
                   object.type() == osmium::item_type::relation) {
            found.push_back({Kind::neighbourhood, 60, 0, std::move(names)});
        }
    }
    std::string_view street = tag_text(object, "addr:street");
    if (street.empty()) {
        street = tag_text(object, "addr:place");
    }
    for (const std::string& number : names_in(object, std::array{"addr:housenumber"})) {
        if (!street.empty()) {
            found.push_back(places::house_piece(printable(street, 300), number, {}));
        }
    }
    return found;
}

/// Reads the file once for each type of object, from relations down to nodes, so that only the ways and the
/// nodes of places are kept in memory.
class OsmPlaceReader {
public:
    explicit OsmPlaceReader(std::filesystem::path path) : path_(std::move(path)) {}

    std::vector<places::Place> read() {
        each<osmium::Relation>([&](const osmium::Relation& relation) { take_relation(relation); });
        each<osmium::Way>([&](const osmium::Way& way) { take_way(way); });
        for (const Outline& outline : outlines_) {
            node_ids_.insert(node_ids_.end(), outline.nodes.begin(), outline.nodes.end());
        }
        std::ranges::sort(node_ids_);
        node_ids_.erase(std::unique(node_ids_.begin(), node_ids_.end()), node_ids_.end());
        positions_.resize(node_ids_.size());
        each<osmium::Node>([&](const osmium::Node& node) { take_node(node); });
        for (Outline& outline : outlines_) {
            add_pieces(std::move(outline.places), lines_of(outline));
        }
        return places::join_pieces(std::move(pieces_));
    }

private:
    using Id = osmium::object_id_type;

    /// A way or a relation that waits for the positions of its nodes.
    struct Outline {
        std::vector<places::Place> places;
        std::vector<Id> nodes;
    };

    template <typename Object, typename Take>
    void each(Take take) {
        for_each_osm_object<Object>(path_, osmium::osm_entity_bits::from_item_type(Object::itemtype), take);
    }

    void take_relation(const osmium::Relation& relation) {
        const std::string_view type = tag_text(relation, "type");
        std::vector<places::Place> found = places_of(relation);
        if ((type != "multipolygon" && type != "boundary") || found.empty()) {
            return;
        }
        for (const osmium::RelationMember& member : relation.members()) {
            if (member.type() == osmium::item_type::way) {
                outlines_of_way_.emplace(member.ref(), outlines_.size());
            }
        }
        outlines_.push_back({std::move(found)});
    }

    void take_way(const osmium::Way& way) {
        const auto add_nodes = [&](Outline& outline) {
            for (const osmium::NodeRef& node : way.nodes()) {
                outline.nodes.push_back(node.ref());
            }
        };
        const auto [first, last] = outlines_of_way_.equal_range(way.id());
        for (auto member = first; member != last; ++member) {
            add_nodes(outlines_[member->second]);
        }
        if (std::vector<places::Place> found = places_of(way); !found.empty()) {
            add_nodes(outlines_.emplace_back(Outline{std::move(found)}));
        }
    }

    void take_node(const osmium::Node& node) {
        if (!node.location().valid()) {
            return;
        }
        const Position position{{node.location().y()}, {node.location().x()}};
        const auto wanted = std::ranges::lower_bound(node_ids_, node.id());
        if (wanted != node_ids_.end() && *wanted == node.id()) {
            positions_[wanted - node_ids_.begin()] = position;
        }
        if (std::vector<places::Place> found = places_of(node); !found.empty()) {
            add_pieces(std::move(found), {{position}});
        }
    }

    /// An extract cuts the ways at its edge, so a way may fall into several lines.
    std::vector<Line> lines_of(const Outline& outline) const {
        std::vector<Line> lines(1);
        for (const Id node : outline.nodes) {
            if (const auto& position =
                    positions_[std::ranges::lower_bound(node_ids_, node) - node_ids_.begin()]) {
                lines.back().push_back(*position);
            } else {
                lines.emplace_back();
            }
        }
        std::erase(lines, Line());
        return lines;
    }

    /// A street keeps its lines. Anything else is kept as a centre and a radius.
    void add_pieces(std::vector<places::Place> found, const std::vector<Line>& lines) {
        if (lines.empty()) {
            return;
        }
        constexpr double most_radius_m = 50'000;
        const Box box = places::box_of(lines);
        const Position centre = between({box.south, box.west}, {box.north, box.east}, 0.5);
        for (places::Place& piece : found) {
            piece.lines = lines;
            if (!piece.houses.empty()) {
                piece.houses.front().position = centre;
                piece.lines = {{centre}};
            } else if (piece.kind != Kind::street) {
                piece.radius_m =
                    static_cast<std::uint32_t>(std::min(places::reach_m(piece, centre), most_radius_m));
                piece.lines = {{centre}};
            }
            pieces_.push_back(std::move(piece));
        }
    }

    /// It is absolute, because libosmium would download a name that looks like a URL.
    std::filesystem::path path_;
    std::vector<Outline> outlines_;
    std::unordered_multimap<Id, std::size_t> outlines_of_way_;
    /// Sorted. `positions_` has the same order.
    std::vector<Id> node_ids_;
    std::vector<std::optional<Position>> positions_;
    std::vector<places::Place> pieces_;
};

}  // namespace

std::vector<places::Place> read_osm_places(const std::filesystem::path& path) {
    try {
        return OsmPlaceReader(path).read();
    } catch (const std::exception& error) {
        refuse("{}: it cannot be read as OpenStreetMap data: {}", path.string(),
               printable(error.what(), 300));
    }
}

}  // namespace didban::files
