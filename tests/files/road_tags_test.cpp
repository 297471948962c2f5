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

/// Lists which of three vehicles fit.
std::string vehicles_that_fit(const files::Tags& tags) {
    const routing::VehicleSize limit = files::size_limit_of(tags).largest;
    std::vector<std::string> names;
    for (const auto& [name, size] : {std::pair("motorcycle", routing::VehicleSize{140, 90, 300}),
                                     {"van", {250, 200, 3500}},
                                     {"ladder", {380, 255, 26'000}}}) {
        if (size.fits(limit)) {
            names.emplace_back(name);
        }
    }
    return join(names, " ");
}

std::string unread_limits(const files::Tags& tags) {
    return std::to_string(files::size_limit_of(tags).unread);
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
        {"highway=footway, emergency=designated",     "living_street"},
        {"highway=path, emergency=yes",               "living_street"},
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
        {"highway=service, access=no, emergency=destination",          "open"},
        {"highway=service, access=emergency",                          "open"},
        {"highway=service, emergency=no",                              "closed"},
        {"highway=service, motorcar=yes, emergency=no",                "closed"},
        {"highway=service, motor_vehicle=no;private",                  "closed"},
        {"highway=track, motor_vehicle=agricultural; forestry",        "closed"},
        {"highway=service, motor_vehicle=private;delivery",            "open"},
        {"highway=primary, impassable=yes",                            "closed"},
        {"highway=primary, impassable=yes, emergency=yes",             "closed"},
        {"highway=service, access=no, emergency=yes;designated",       "open"},
        {"highway=service, access=No",                                 "closed"},
        {"highway=primary, barrier=debris",                            "closed"},
        {"highway=primary, barrier=guard_rail",                        "open"},
        {"highway=primary, disused=yes",                               "closed"},
        {"highway=primary, abandoned=yes",                             "closed"},
        {"highway=service, disused=yes, emergency=yes",                "open"},
        {"highway=track, smoothness=impassable",                       "closed"},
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
        {"highway=primary, oneway=yes, oneway:emergency=no",           "open"},
        {"highway=primary, oneway:emergency=yes",                      "forward"},
        {"highway=primary, oneway=yes, oneway:bicycle=no",             "forward"},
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
        {"barrier=debris",                            "closed"},
        {"barrier=debris, access=yes",                "closed"},
        {"barrier=gate, disused=yes",                 "open"},
        {"barrier=log",                               "closed"},
        {"barrier=planter",                           "closed"},
        {"barrier=guard_rail",                        "closed"},
        {"barrier=yes",                               "closed"},
        {"barrier=something_new",                     "closed"},
        {"barrier=no",                                "open"},
        {"barrier=cattle_grid",                       "open"},
        {"barrier=height_restrictor",                 "open"},
        {"barrier=kerb, kerb=lowered",                "open"},
        {"barrier=kerb, kerb=raised",                 "closed"},
        {"barrier=gate, emergency=no",                "closed"},
        {"barrier=gate, locked=yes",                  "closed"},
        {"barrier=gate, locked=yes, emergency=yes",   "open"},
        {"impassable=yes",                            "closed"},
    });
}

// The motorcycle is 1.4 m high, 0.9 m wide and 0.3 t. The van is 2.5 m, 2 m and 3.5 t. The ladder truck is 3.8 m,
// 2.55 m and 26 t.
TEST(RoadTags, SizeLimits) {
    expect_outcomes(vehicles_that_fit, {
        {"highway=service",                           "motorcycle van ladder"},
        {"maxheight=1.8",                             "motorcycle"},
        {"maxwidth=1.5",                              "motorcycle"},
        {"maxweight=2",                               "motorcycle"},
        {"maxheight=2.5",                             "motorcycle van"},
        {"maxheight=3.5 m",                           "motorcycle van"},
        {"maxheight=۳٫۵",                             "motorcycle van"},
        {"maxheight=8'2\"",                           "motorcycle"},
        {"maxheight=8'3\"",                           "motorcycle van"},
        {"maxweight=3000 kg",                         "motorcycle"},
        {"maxweight=7.5t",                            "motorcycle van"},
        {"maxheight=none",                            "motorcycle van ladder"},
        {"maxheight=default",                         "motorcycle van ladder"},
        {"maxheight=4, maxheight:physical=3",         "motorcycle van"},
        {"maxweight=2, maxweight:emergency=none",     "motorcycle van ladder"},
        {"maxheight=۲/۵",                             "motorcycle van"},
        {"maxheight=2.5 متر",                         "motorcycle van"},
        {"maxheight:forward=2.5",                     "motorcycle van"},
        {"maxheight=4, maxheight:backward=2",         "motorcycle"},
        {"maxweight=5 ton",                           "motorcycle van"},
        {"maxweight=5 تن",                            "motorcycle van"},
        {"maxweightrating=3.5",                       "motorcycle van"},
        {"maxwidth:physical=0.8",                     ""},
    });
}

TEST(RoadTags, UnreadLimits) {
    expect_outcomes(unread_limits, {
        {"maxheight=2.5, maxweight=none",             "0"},
        {"maxheight=default",                         "0"},
        {"maxheight=below_default",                   "1"},
        {"maxheight=low, maxweight=3 axles",          "2"},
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
