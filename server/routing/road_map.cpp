#include "routing/road_map.hpp"

#include <bit>
#include <cstring>
#include <map>
#include <set>

#include "routing/travel_rules.hpp"
#include "util/text.hpp"

namespace didban::routing {
namespace {

static_assert(std::endian::native == std::endian::little && sizeof(RoadMap::Segment) == 16 &&
              sizeof(RoadMap::Limit) == 12);

template <typename Items>
void put(std::string& out, const Items& items) {
    const auto count = static_cast<std::uint32_t>(items.size());
    out.append(reinterpret_cast<const char*>(&count), sizeof count);
    out.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof items[0]);
}

void expect(bool holds) {
    if (!holds) {
        fail("the stored roads are damaged; import them again");
    }
}

template <typename Items>
void take(std::string_view& bytes, Items& items) {
    std::uint32_t count = 0;
    expect(bytes.size() >= sizeof count);
    std::memcpy(&count, bytes.data(), sizeof count);
    const std::size_t size = count * sizeof items[0];
    expect(bytes.size() - sizeof count >= size);
    items.resize(count);
    std::copy_n(bytes.data() + sizeof count, size, reinterpret_cast<char*>(items.data()));
    bytes.remove_prefix(sizeof count + size);
}

}  // namespace

void restrict_turns(RoadMap& map, const std::vector<Restriction>& restrictions) {
    std::map<std::uint32_t, std::vector<Arc>> leaving;
    for (const Restriction& restriction : restrictions) {
        for (const Arc arc : restriction.path) {
            leaving[map.head(arc)];
        }
    }
    for (Arc arc = 0; arc < map.first_via_arc(); ++arc) {
        if (const auto found = leaving.find(map.tail(arc)); found != leaving.end()) {
            found->second.push_back(arc);
        }
    }
    std::set<RoadMap::Turn> banned;
    std::map<RoadMap::Turn, Arc> via_arc_of;
    for (const auto& [path, is_only] : restrictions) {
        Arc here = path.front();
        for (std::size_t step = 1; step < path.size(); ++step) {
            for (const Arc other : leaving[map.head(here)]) {
                const bool is_on_path = other == path[step];
                const bool is_last_step = step + 1 == path.size();
                if ((is_only && !is_on_path) || (!is_only && is_on_path && is_last_step)) {
                    banned.insert({here, other});
                }
            }
            if (step + 1 < path.size()) {
                const auto [known, is_new] =
                    via_arc_of.try_emplace({here, path[step]}, map.first_via_arc() + map.via_arcs.size());
                if (is_new) {
                    map.via_arcs.push_back({here, path[step]});
                }
                here = known->second;
            }
        }
    }
    for (const auto& [turn, via_arc] : via_arc_of) {
        for (const Arc other : leaving[map.head(via_arc)]) {
            if (banned.contains({turn.to, other})) {
                banned.insert({via_arc, other});
            }
        }
    }
    // A vehicle that comes this way must use the via arc instead of the original arc. If the turn was already
    // forbidden, the via arc is forbidden too.
    for (const auto& [turn, via_arc] : via_arc_of) {
        if (!banned.insert(turn).second) {
            banned.insert({turn.from, via_arc});
        }
    }
    map.banned.assign(banned.begin(), banned.end());
}

std::string pack(const RoadMap& map) {
    std::string bytes;
    put(bytes, map.nodes);
    put(bytes, map.segments);
    put(bytes, map.via_arcs);
    put(bytes, map.banned);
    put(bytes, join(map.names, "\n"));
    put(bytes, map.limits);
    return bytes;
}

RoadMap unpack_roads(std::string_view bytes) {
    RoadMap map;
    std::string names;
    take(bytes, map.nodes);
    take(bytes, map.segments);
    take(bytes, map.via_arcs);
    take(bytes, map.banned);
    take(bytes, names);
    if (!bytes.empty()) {
        take(bytes, map.limits);
    }
    const std::vector<std::string_view> lines = split(names, '\n');
    map.names.assign(lines.begin(), lines.end());
    const std::size_t arcs = map.first_via_arc() + map.via_arcs.size();
    for (const RoadMap::Segment& segment : map.segments) {
        expect(std::max(segment.from, segment.to) < map.nodes.size() && segment.name < map.names.size() &&
               segment.road_class < road_classes.size());
    }
    expect(std::ranges::is_sorted(map.limits, {}, &RoadMap::Limit::segment));
    for (const auto& [after, original] : map.via_arcs) {
        expect(after < arcs && original < map.first_via_arc());
    }
    for (const auto& [from, to] : map.banned) {
        expect(std::max(from, to) < arcs);
    }
    return map;
}

}  // namespace didban::routing
