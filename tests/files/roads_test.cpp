#include "../dispatch/town.hpp"
#include "files/osm/osm_roads.hpp"
#include "routing/coverage.hpp"
#include "routing/hydrant_distance.hpp"
#include "util/file.hpp"

namespace didban::test {
namespace {

using namespace dispatch;
using namespace files;
using namespace fleet;
using namespace routing;

using testing::HasSubstr;

/// Draws a map on a grid of 0.001 degree. The node 23 is in row 2 and column 3, counted north and east.
class Roads : public testing::Test {
protected:
    static Position spot(double row, double column) { return at(35.7 + row / 1000, 51.4 + column / 1000); }

    static std::string tags(const std::string& text) {
        std::string xml;
        for (const std::string_view tag : split(text, ' ')) {
            xml += tag.empty() ? ""
                               : fmt::format(R"(<tag k="{}" v="{}"/>)", split(tag, '=').front(),
                                             split(tag, '=').back());
        }
        return xml;
    }

    /// Its id is its first and last nodes, written one after the other.
    void way(const std::vector<int>& nodes, const std::string& more = "",
             const std::string& type = "residential") {
        ways_ += fmt::format(R"(<way id="{}{}">)", nodes.front(), nodes.back());
        for (const int node : nodes) {
            ways_ += fmt::format(R"(<nd ref="{}"/>)", node);
            node_tags[node];
        }
        ways_ += tags("highway=" + type + " " + more) + "</way>";
    }

    void restriction(int from, const std::string& via_type, int via, int to, const std::string& rule) {
        relations_ += fmt::format(
            R"(<relation id="{0}{2}"><member type="way" ref="{0}" role="from"/><member type="{1}" ref="{2}" role="via"/>)"
            R"(<member type="way" ref="{3}" role="to"/>{4}</relation>)",
            from, via_type, via, to, tags("type=restriction restriction=" + rule));
    }

    /// Two blocks, one above the other, with a way for each side.
    void blocks(const std::string& middle_street = "") {
        for (const auto& [from, to] : {std::pair(11, 12), {31, 32}, {11, 21}, {21, 31}, {12, 22}, {22, 32}}) {
            way({from, to});
        }
        way({21, 22}, middle_street);
    }

    RoadGraph graph() {
        std::string xml = R"(<osm version="0.6">)";
        for (const auto& [node, more] : node_tags) {
            const int row = node / 10;
            const Position place = spot(row, node % 10);
            xml += fmt::format(R"(<node id="{}" lat="{}" lon="{}">{}</node>)", node, place.lat.degrees(),
                               place.lon.degrees(), tags(more));
        }
        replace_file(folder_ / "map.osm", xml + ways_ + relations_ + "</osm>");
        return RoadGraph(read_osm_roads(folder_ / "map.osm").map);
    }

    /// The nodes passed, which both directions of search must agree on.
    std::string route(Position from, Position to, VehicleSize size = {}) {
        const RoadGraph roads = graph();
        RoadSearch inward(roads, RoadSearch::towards_origins, TravelRules().road_kmh, {.size = size});
        RoadSearch outward(roads, RoadSearch::from_origins, TravelRules().road_kmh, {.size = size});
        inward.add_origin(roads.snap(to, End::goal).value());
        outward.add_origin(roads.snap(from, End::start).value());
        const Way found = inward.way(*roads.snap(from, End::start)).value();
        EXPECT_NEAR(outward.way(*roads.snap(to, End::goal)).value().metres, found.metres, 0.5);
        std::vector<std::string> passed;
        for (const Position node : std::span(found.line).subspan(1, found.line.size() - 2)) {
            passed.push_back(fmt::format("{}{}", (node.lat.e7 - 357'000'000) / 10'000,
                                         (node.lon.e7 - 514'000'000) / 10'000));
        }
        return join(passed, " ");
    }

    std::map<int, std::string> node_tags;

private:
    TempDir folder_;
    std::string ways_;
    std::string relations_;
};

TEST_F(Roads, AOneWayStreetIsNotDrivenBackwardsEvenForAFewMetres) {
    blocks("oneway=-1");
    EXPECT_EQ(route(spot(2.1, 2), spot(2.2, 1)), "22 21");
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2)), "31 32");
    EXPECT_EQ(route(spot(2, 1.6), spot(2, 1.4)), "");
    EXPECT_THAT(route(spot(2, 1.4), spot(2, 1.6)), testing::AnyOf("21 31 32 22", "21 11 12 22"));
}

TEST_F(Roads, APrivateStreetIsClosed) {
    blocks("access=private");
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2)), "31 32");
}

TEST_F(Roads, AStreetForEmergencyVehiclesIsOpen) {
    blocks("motor_vehicle=no emergency=yes");
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2)), "21 22");
}

TEST_F(Roads, ABollardBlocksAndAGateDoesNot) {
    blocks();
    node_tags[22] = "barrier=gate";
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2)), "21 22");
    node_tags[22] = "barrier=bollard";
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2)), "31 32");
}

TEST_F(Roads, ALowStreetIsClosedToATallVehicle) {
    blocks("maxheight=2,8");
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2), light_vehicle), "21 22");
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2), heavy_vehicle), "31 32");
}

TEST_F(Roads, AHeightBarOnANodeStopsATallVehicle) {
    way({11, 12, 13, 14, 15, 16});
    way({12, 22, 25, 15});
    node_tags[13] = "barrier=height_restrictor maxheight=2.2";
    EXPECT_EQ(route(spot(1, 1.5), spot(1, 5.5), light_vehicle), "12 13 14 15");
    EXPECT_EQ(route(spot(1, 1.5), spot(1, 5.5), heavy_vehicle), "12 22 25 15");
}

TEST_F(Roads, AForbiddenTurnIsNotMade) {
    blocks();
    restriction(2131, "node", 21, 2122, "no_left_turn");
    restriction(1121, "node", 21, 2131, "only_straight_on");
    restriction(1222, "node", 22, 2122, "no_left_turn except=psv;emergency");
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2)), "31 32");
    EXPECT_EQ(route(spot(1.9, 1), spot(1.8, 2)), "11 12");
    EXPECT_EQ(route(spot(1.9, 2), spot(1.8, 1)), "22 21");
}

TEST_F(Roads, ARestrictionAcrossAWayBindsOnlyThoseWhoCameThatWay) {
    blocks();
    restriction(2131, "way", 2122, 2232, "no_u_turn");
    EXPECT_EQ(route(spot(2.1, 1), spot(2.2, 2)), "31 32");
    EXPECT_EQ(route(spot(2.1, 1), spot(1.8, 2)), "21 22");
    EXPECT_EQ(route(spot(1.9, 1), spot(2.2, 2)), "21 22");
    EXPECT_EQ(route(spot(2.1, 1), spot(2, 1.5)), "21");
}

TEST_F(Roads, AFastRoadBeatsAShortOne) {
    way({19, 11});
    way({11, 21, 29, 19}, "", "trunk");
    way({10, 11});
    EXPECT_EQ(route(spot(1, 0.5), spot(1.5, 9)), "11 21 29");
}

TEST_F(Roads, SnappingPassesOverAnIslandAndADeadEndTrap) {
    blocks();
    way({14, 24});
    way({22, 23}, "oneway=yes");
    EXPECT_EQ(graph().snap(spot(1.5, 3.9), End::start).value().position, spot(1.5, 2));
    EXPECT_EQ(graph().snap(spot(1.5, 3.9), End::goal).value().position, spot(2, 3));
    EXPECT_FALSE(graph().snap(spot(20, 2), End::goal));
}

TEST_F(Roads, EachCarriagewayGetsTheUnitThatCanReachItSoonest) {
    way({11, 19}, "oneway=yes", "trunk");
    way({19, 29}, "oneway=yes", "trunk");
    way({29, 21}, "oneway=yes", "trunk");
    way({21, 11}, "oneway=yes", "trunk");
    RoadMap map = graph().map;
    for (Position& node : map.nodes) {
        node.lat = std::min(node.lat, spot(1.3, 0).lat);
    }
    const RoadGraph roads(map);
    Town town{.place = spot(0.95, 5), .roads = &roads};
    for (const auto& [code, place] :
         {std::pair("just-past", spot(1, 5.5)), {"west", spot(1, 2)}, {"east", spot(1.3, 8)}}) {
        town.add(code, "fire", 0);
        town.units.back().position = place;
    }
    EXPECT_EQ(summary(town.ask("vehicle-highway")), "fire:west fire:east");
    EXPECT_TRUE(town.ask("vehicle-highway").picks[1].warnings.empty());
    town.place = spot(1.35, 5);
    EXPECT_EQ(summary(town.ask("vehicle-highway")), "fire:east fire:west");
    town.roads = nullptr;
    EXPECT_THAT(town.ask("vehicle-highway").picks[1].warnings.at(0).en,
                HasSubstr("carriageway is not on the road map"));
}

TEST_F(Roads, BoatsAndAircraftGoStraight) {
    blocks();
    const RoadGraph roads = graph();
    Town town{.place = spot(1, 1), .roads = &roads};
    town.add("air", "aircraft", 10.1).mobility = Mobility::air;
    const Journey journey = town.ask("medical-aircraft").picks.at(0).journey.value();
    EXPECT_FALSE(journey.by_road || journey.lacks_route);
    EXPECT_NEAR(journey.seconds, 11'096 / 200.0 * 3.6, 0.5);
}

TEST(Coverage, ALongStreetIsCutAtFourAndEightMinutes) {
    const RoadGraph roads({{at(35.7, 51.4), at(35.79, 51.4)}, {{0, 1, 1, 11}}, {}, {}, {"", "Long"}});
    Town town;
    town.add("engine", "fire", 0);
    town.units[0].turnout_s = 30;
    town.rules.fixed_s = 30;
    town.rules.road_kmh.fill(25);
    std::vector<Traveller> units;
    std::ranges::transform(town.units, std::back_inserter(units), &Responder::traveller);
    const Coverage coverage = cover(units, &roads, {}, town.rules);
    ASSERT_EQ(coverage.bands.size(), 3);
    EXPECT_NEAR(coverage.bands[0].street_m, 25'000 / 60.0 * 3, 50);
    EXPECT_NEAR(coverage.bands[1].street_m, 25'000 / 60.0 * 4, 50);
    EXPECT_NEAR(coverage.street_m, 9986, 5);

    const std::vector<UncoveredStreet> dry =
        streets_far_from_hydrants(roads, std::array{at(35.71, 51.4)}, 150, {});
    ASSERT_EQ(dry.size(), 2);
    EXPECT_EQ(dry[0].name, "Long");
    EXPECT_NEAR(dry[0].metres, 9986 - 1109.5 - 150, 20);
    EXPECT_NEAR(dry[1].metres, 1109.5 - 150, 20);
}

TEST(RoadMaps, ABendInAOneWayStreetIsNoReasonToTakeTheRoadBesideIt) {
    constexpr std::uint16_t one_way = RoadMap::Segment::forward;
    const RoadGraph roads(
        {{at(35.7, 51.4), at(35.70002, 51.4), at(35.70004, 51.4), at(35.70004, 51.40005), at(35.7, 51.40005)},
         {{0, 1, 0, 11, one_way}, {1, 2, 0, 11, one_way}, {2, 3, 0, 11}, {3, 4, 0, 11}, {4, 0, 0, 11}}});
    for (const End end : {End::start, End::goal}) {
        EXPECT_LT(roads.snap(at(35.70002, 51.4), end).value().gap_m, 0.1);
    }
}

TEST(RoadMaps, AMapThatWasStoredWithoutSizeLimitsIsRead) {
    const std::string packed = pack(RoadMap{{at(1, 1), at(2, 2)}, {{0, 1}}});
    EXPECT_EQ(pack(unpack_roads(packed.substr(0, packed.size() - sizeof(std::uint32_t)))), packed);
}

TEST(RoadMaps, DamagedBytesAreNoticed) {
    const std::string packed = pack(RoadMap{{at(1, 1), at(2, 2)}, {{0, 1}}});
    EXPECT_EQ(pack(unpack_roads(packed)), packed);
    EXPECT_THROW(unpack_roads(packed.substr(0, packed.size() - 1)), SystemError);
    EXPECT_THROW(unpack_roads(pack(RoadMap{{at(1, 1)}, {{0, 1}}})), SystemError);
}

}  // namespace
}  // namespace didban::test
