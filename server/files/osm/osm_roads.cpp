#include "files/osm/osm_roads.hpp"

#include <unordered_map>

#include "files/osm/osm_objects.hpp"
#include "files/osm/road_tags.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using Id = osmium::object_id_type;

struct OsmWay {
    Id id = 0;
    std::vector<Id> nodes;
    routing::RoadMap::Segment pattern;
    routing::VehicleSize limit;
    /// The forward arc between each node and the next. It is empty where the extract lacks one of the nodes.
    std::vector<std::optional<routing::Arc>> arcs;
};

struct OsmNode {
    std::optional<Position> position;
    bool is_barrier = false;
    std::optional<std::uint32_t> index;
};

struct OsmRestriction {
    std::vector<Id> from, via_ways, to;
    Id via_node = 0;
    bool is_only = false;
};

Tags tags_of(const osmium::OSMObject& object) {
    return [&object](const char* key) { return std::string_view(object.tags().get_value_by_key(key, "")); };
}

class RoadReader {
public:
    /// Ways come first, so that only the nodes of roads are kept.
    ImportedRoads read(const std::filesystem::path& path) {
        for_each_osm_object<osmium::OSMObject>(
            path, osmium::osm_entity_bits::way | osmium::osm_entity_bits::relation,
            [&](const osmium::OSMObject& object) {
                if (object.type() == osmium::item_type::way) {
                    take_way(static_cast<const osmium::Way&>(object));
                } else {
                    take_relation(static_cast<const osmium::Relation&>(object));
                }
            });
        for_each_osm_object<osmium::Node>(path, osmium::osm_entity_bits::node, [&](const osmium::Node& node) {
            if (const auto found = nodes_.find(node.id()); found != nodes_.end() && node.location().valid()) {
                found->second = {Position{{node.location().y()}, {node.location().x()}},
                                 !node.tags().empty() && blocks_the_road(tags_of(node))};
                if (const auto limit = node.tags().empty() ? routing::VehicleSize() : read_limit(node);
                    limit != routing::VehicleSize()) {
                    node_limits_[node.id()] = limit;
                }
            }
        });
        for (OsmWay& way : ways_) {
            add_segments(way);
        }
        std::vector<routing::Restriction> restrictions;
        for (const OsmRestriction& restriction : restrictions_) {
            const std::size_t before = restrictions.size();
            resolve(restriction, restrictions);
            if (restrictions.size() > before) {
                ++roads_.restrictions;
            } else {
                ++roads_.broken_restrictions;
            }
        }
        routing::restrict_turns(roads_.map, restrictions);
        return std::move(roads_);
    }

private:
    routing::VehicleSize read_limit(const osmium::OSMObject& object) {
        const SizeLimit limit = size_limit_of(tags_of(object));
        roads_.unread_limits += limit.unread;
        return limit.largest;
    }

    void take_way(const osmium::Way& way) {
        std::optional<routing::RoadMap::Segment> pattern = road_of(tags_of(way));
        if (!pattern || way.nodes().size() < 2 || !way_places_.try_emplace(way.id(), ways_.size()).second) {
            return;
        }
        const std::string name = printable(way.tags().get_value_by_key("name", ""), 1024);
        const auto [known, is_new] = names_.try_emplace(name, roads_.map.names.size());
        if (is_new) {
            roads_.map.names.push_back(name);
        }
        pattern->name = known->second;
        OsmWay& kept = ways_.emplace_back(OsmWay{way.id(), {}, *pattern, read_limit(way)});
        for (const osmium::NodeRef& node : way.nodes()) {
            kept.nodes.push_back(node.ref());
            nodes_[node.ref()];
        }
    }

    void take_relation(const osmium::Relation& relation) {
        const std::optional<bool> is_only = restriction_of(tags_of(relation));
        if (!is_only) {
            return;
        }
        OsmRestriction& restriction = restrictions_.emplace_back(OsmRestriction{.is_only = *is_only});
        for (const osmium::RelationMember& member : relation.members()) {
            const std::string_view role = member.role();
            const bool is_way = member.type() == osmium::item_type::way;
            if (member.type() == osmium::item_type::node && role == "via") {
                restriction.via_node = member.ref();
            } else if (is_way && role == "from") {
                restriction.from.push_back(member.ref());
            } else if (is_way && role == "via") {
                restriction.via_ways.push_back(member.ref());
            } else if (is_way && role == "to") {
                restriction.to.push_back(member.ref());
            }
        }
    }

    /// Each side of a barrier gets a node of its own, so nothing passes.
    std::uint32_t index_of(OsmNode& node) {
        if (!node.index || node.is_barrier) {
            node.index = roads_.map.nodes.size();
            roads_.map.nodes.push_back(*node.position);
        }
        return *node.index;
    }

    void add_segments(OsmWay& way) {
        for (std::size_t end = 1; end < way.nodes.size(); ++end) {
            OsmNode& from = nodes_[way.nodes[end - 1]];
            OsmNode& to = nodes_[way.nodes[end]];
            // An extract cuts the ways at its edge.
            if (!from.position || !to.position || &from == &to) {
                way.arcs.emplace_back();
                continue;
            }
            way.arcs.emplace_back(roads_.map.first_via_arc());
            routing::RoadMap::Segment& segment = roads_.map.segments.emplace_back(way.pattern);
            segment.from = index_of(from);
            segment.to = index_of(to);
            limit_last_segment(way.limit, way.nodes[end - 1], way.nodes[end]);
        }
    }

    /// A limit on a node, such as a height bar, applies to the segments on both sides of it.
    void limit_last_segment(routing::VehicleSize limit, Id from, Id to) {
        for (const Id node : {from, to}) {
            if (const auto found = node_limits_.find(node); found != node_limits_.end()) {
                limit = stricter_limit(limit, found->second);
            }
        }
        if (limit != routing::VehicleSize()) {
            roads_.map.segments.back().flags |= routing::RoadMap::Segment::limited;
            roads_.map.limits.push_back({static_cast<std::uint32_t>(roads_.map.segments.size() - 1), limit});
        }
    }

    const OsmWay* way_with(Id id) const {
        const auto found = way_places_.find(id);
        return found == way_places_.end() ? nullptr : &ways_[found->second];
    }

    /// Returns the arc by which the way leaves the node, or nothing if the node is not one of its ends.
    static std::optional<routing::Arc> arc_leaving(const OsmWay* way, Id node) {
        if (way != nullptr && way->nodes.front() == node) {
            return way->arcs.front();
        }
        return way != nullptr && way->nodes.back() == node && way->arcs.back()
                   ? std::optional(*way->arcs.back() + 1)
                   : std::nullopt;
    }

    /// Returns the arcs from the way `from`, through the node `start` and the via ways, into the way `to`.
    /// Returns nothing if they do not join in that order.
    std::optional<std::vector<routing::Arc>> path_of(const OsmRestriction& restriction, Id from, Id start,
                                                     Id to) const {
        const std::optional<routing::Arc> way_in = arc_leaving(way_with(from), start);
        std::vector<routing::Arc> path{way_in.value_or(0) ^ 1};
        std::vector<Id> left = restriction.via_ways;
        for (Id here = start; way_in;) {
            if (left.empty()) {
                const std::optional<routing::Arc> way_out = arc_leaving(way_with(to), here);
                path.push_back(way_out.value_or(0));
                return way_out ? std::optional(path) : std::nullopt;
            }
            const auto next = std::ranges::find_if(
                left, [&](Id via) { return arc_leaving(way_with(via), here).has_value(); });
            if (next == left.end() ||
                std::ranges::count(way_with(*next)->arcs, std::optional<routing::Arc>()) > 0) {
                break;
            }
            const OsmWay& via = *way_with(*next);
            const bool is_forward = via.nodes.front() == here;
            for (std::size_t step = 0; step < via.arcs.size(); ++step) {
                path.push_back(is_forward ? *via.arcs[step] : *via.arcs[via.arcs.size() - 1 - step] + 1);
            }
            here = is_forward ? via.nodes.back() : via.nodes.front();
            left.erase(next);
        }
        return std::nullopt;
    }

    void resolve(const OsmRestriction& restriction, std::vector<routing::Restriction>& found) const {
        constexpr std::size_t most_members = 20;
        if (restriction.from.size() + restriction.via_ways.size() + restriction.to.size() > most_members) {
            return;
        }
        for (const Id from : restriction.from) {
            const OsmWay* way = way_with(from);
            const std::vector<Id> starts = restriction.via_ways.empty() || way == nullptr
                                               ? std::vector{restriction.via_node}
                                               : std::vector{way->nodes.back(), way->nodes.front()};
            for (const Id to : restriction.to) {
                for (const Id start : starts) {
                    if (auto path = path_of(restriction, from, start, to)) {
                        found.push_back({std::move(*path), restriction.is_only});
                        break;
                    }
                }
            }
        }
    }

    ImportedRoads roads_;
    std::vector<OsmWay> ways_;
    std::unordered_map<Id, std::size_t> way_places_;
    std::unordered_map<Id, OsmNode> nodes_;
    std::unordered_map<Id, routing::VehicleSize> node_limits_;
    std::unordered_map<std::string, std::uint32_t> names_{{"", 0}};
    std::vector<OsmRestriction> restrictions_;
};

}  // namespace

ImportedRoads read_osm_roads(const std::filesystem::path& path) {
    const std::string name = path.filename().string();
    if (!std::filesystem::is_regular_file(path)) {
        refuse("{}: there is no such file", path.string());
    }
    if (!name.ends_with(".pbf") && !name.ends_with(".osm") && !name.ends_with(".osm.gz") &&
        !name.ends_with(".osm.bz2")) {
        refuse("{}: roads come from an OpenStreetMap extract: .osm.pbf, .osm, .osm.gz or .osm.bz2",
               path.string());
    }
    ImportedRoads roads;
    try {
        roads = RoadReader().read(path);
    } catch (const std::exception& error) {
        refuse("{}: it cannot be read as OpenStreetMap data: {}", path.string(),
               printable(error.what(), 300));
    }
    if (roads.map.segments.empty()) {
        refuse("{}: it has no road that a vehicle may drive", path.string());
    }
    return roads;
}

}  // namespace didban::files
