// The routing rules, as tables of OpenStreetMap tags and what they mean for an emergency vehicle.
#include "files/osm/road_tags.hpp"

#include <gtest/gtest.h>

#include "routing/travel_rules.hpp"
#include "util/text.hpp"

namespace didban::test {
namespace {

struct TagRow {
    /// Tags are separated by commas.
    std::string_view tags;
    std::string_view outcome;
};

files::Tags parse_tags(std::string_view text) {
    return [text](const char* key) {
        for (const std::string_view tag : split(text, ',')) {
            const std::size_t equals = tag.find('=');
            if (trim(tag.substr(0, equals)) == key) {
                return tag.substr(equals + 1);
            }
        }
        return std::string_view();
    };
}

std::string direction_of(const files::Tags& tags) {
    const auto road = files::road_of(tags);
    if (!road) {
        return "closed";
    }
    if ((road->flags & routing::RoadMap::Segment::backward) == 0) {
        return "forward";
    }
    return (road->flags & routing::RoadMap::Segment::forward) == 0 ? "backward" : "open";
}

std::string class_of(const files::Tags& tags) {
    const auto road = files::road_of(tags);
    return road ? std::string(routing::road_classes.at(road->road_class).name) : "closed";
}

std::string barrier_of(const files::Tags& tags) {
    return files::blocks_the_road(tags) ? "closed" : "open";
}

std::string turn_of(const files::Tags& tags) {
    const std::optional<bool> is_only = files::restriction_of(tags);
    if (!is_only) {
        return "ignored";
    }
    return *is_only ? "compulsory" : "forbidden";
}

void expect_outcomes(std::string (*outcome_of)(const files::Tags&), std::initializer_list<TagRow> rows) {
    for (const TagRow& row : rows) {
        EXPECT_EQ(outcome_of(parse_tags(row.tags)), row.outcome) << row.tags;
    }
}

// clang-format off
TEST(RoadTags, Classes) {
    expect_outcomes(class_of, {
        {"highway=motorway",                          "motorway"},
        {"highway=primary_link",                      "primary_link"},
        {"highway=track",                             "track"},
        {"highway=road",                              "unclassified"},
        {"highway=busway",                            "closed"},
        {"highway=busway, emergency=yes",             "secondary"},
        {"highway=pedestrian",                        "closed"},
        {"highway=pedestrian, emergency=designated",  "living_street"},
        {"highway=footway",                           "closed"},
        {"highway=steps, emergency=yes",              "closed"},
        {"highway=construction",                      "closed"},
        {"highway=service, area=yes",                 "closed"},
        {"railway=rail",                              "closed"},
    });
}

TEST(RoadTags, Access) {
    expect_outcomes(direction_of, {
        {"highway=service",                                            "open"},
        {"highway=service, access=destination",                        "open"},
        {"highway=service, access=no",                                 "closed"},
        {"highway=service, access=private",                            "closed"},
        {"highway=service, access=military",                           "closed"},
        {"highway=track, motor_vehicle=agricultural",                  "closed"},
        {"highway=service, access=no, motorcar=yes",                   "open"},
        {"highway=service, access=yes, vehicle=no",                    "closed"},
        {"highway=service, motor_vehicle=no, emergency=yes",           "open"},
        {"highway=service, access=no, service=emergency_access",       "open"},
    });
}

TEST(RoadTags, OneWayStreets) {
    expect_outcomes(direction_of, {
        {"highway=primary, oneway=yes",                                "forward"},
        {"highway=primary, oneway=1",                                  "forward"},
        {"highway=primary, oneway=-1",                                 "backward"},
        {"highway=primary, oneway=no",                                 "open"},
        {"highway=primary, oneway=reversible",                         "closed"},
        {"highway=primary, junction=roundabout",                       "forward"},
        {"highway=motorway",                                           "forward"},
        {"highway=motorway, oneway=no",                                "open"},
    });
}

TEST(RoadTags, Barriers) {
    expect_outcomes(barrier_of, {
        {"highway=traffic_signals",                   "open"},
        {"barrier=gate",                              "open"},
        {"barrier=lift_gate",                         "open"},
        {"barrier=toll_booth",                        "open"},
        {"barrier=gate, access=private",              "closed"},
        {"barrier=bollard",                           "closed"},
        {"barrier=jersey_barrier",                    "closed"},
        {"barrier=bollard, emergency=yes",            "open"},
    });
}

TEST(RoadTags, TurnRestrictions) {
    expect_outcomes(turn_of, {
        {"type=restriction, restriction=no_left_turn",                        "forbidden"},
        {"type=restriction, restriction=only_straight_on",                    "compulsory"},
        {"type=restriction, restriction:motorcar=no_u_turn",                  "forbidden"},
        {"type=restriction, restriction=no_left_turn, except=psv",            "forbidden"},
        {"type=restriction, restriction=no_left_turn, except=psv;emergency",  "ignored"},
        {"type=restriction, restriction=no_right_turn_on_red",                "ignored"},
        {"type=route, restriction=no_left_turn",                              "ignored"},
    });
}
// clang-format on

}  // namespace
}  // namespace didban::test
