#include <array>
#include <map>

#include "simulation/town.hpp"

namespace didban::simulation {
namespace {

using Names = std::array<const char*, Crossing::streets>;

// The streets are named after trees and birds, so that none is mistaken for a real one.
constexpr Names trees{"سرو",    "چنار", "نارون", "بید",   "کاج", "افرا", "بلوط",
                      "سپیدار", "گردو", "انار",  "زیتون", "توت", "بادام"};
constexpr Names birds{"پرستو", "چکاوک", "بلبل", "قناری", "کبوتر", "درنا", "سیمرغ",
                      "هما",   "شاهین", "قمری", "هدهد",  "کبک",   "طاووس"};

/// Writes OpenStreetMap XML. Places are in blocks from the town's south-west corner.
class OsmWriter {
public:
    void line(const std::vector<std::pair<double, double>>& points, const std::string& tags) {
        std::string references;
        for (const auto& [row, column] : points) {
            references += fmt::format(R"(<nd ref="{}"/>)", node_at(town_position(row, column)));
        }
        ways_ += fmt::format("<way id=\"{}\">{}{}</way>\n", ++ways_count_, references, tags);
    }

    void area(double row, double column, double rows, double columns, const std::string& tags) {
        line({{row, column},
              {row, column + columns},
              {row + rows, column + columns},
              {row + rows, column},
              {row, column}},
             tags);
    }

    std::string xml() const {
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\">\n" + nodes_ + ways_ +
               "</osm>\n";
    }

private:
    /// Returns the id of the node at this place. Streets that cross must share a node, or no route could turn
    /// there.
    std::size_t node_at(Position place) {
        const auto [known, is_new] = numbers_.try_emplace(place, numbers_.size() + 1);
        if (is_new) {
            nodes_ += fmt::format("<node id=\"{}\" lat=\"{}\" lon=\"{}\"/>\n", known->second,
                                  place.lat.degrees(), place.lon.degrees());
        }
        return known->second;
    }

    std::map<Position, std::size_t> numbers_;
    std::string nodes_;
    std::string ways_;
    int ways_count_ = 0;
};

std::string tag(std::string_view key, std::string_view value) {
    return fmt::format(R"(<tag k="{}" v="{}"/>)", key, value);
}

std::string street_tags(int index, const Names& names) {
    const bool is_main = index == Crossing::streets / 2;
    const char* highway = "residential";
    if (is_main) {
        highway = "primary";
    } else if (index % 3 == 0) {
        highway = "secondary";
    }
    std::string tags = tag("highway", highway);
    if (index % 6 == 1) {
        tags += tag("oneway", "yes");
    } else if (index % 6 == 5) {
        tags += tag("oneway", "-1");
    }
    return tags + tag("name", fmt::format("{} {}", is_main ? "بلوار" : "خیابان", names.at(index)));
}

}  // namespace

std::string town_streets() {
    OsmWriter writer;
    constexpr int last = Crossing::streets - 1;
    for (int index = 0; index <= last; ++index) {
        const int beyond = index == last / 2 ? 3 : 0;
        std::vector<std::pair<double, double>> eastward;
        std::vector<std::pair<double, double>> northward;
        for (int step = -beyond; step <= last + beyond; ++step) {
            eastward.emplace_back(index, step);
            northward.emplace_back(step, index);
        }
        writer.line(eastward, street_tags(index, trees));
        writer.line(northward, street_tags(index, birds));
    }
    for (int row = 0; row < last; ++row) {
        for (int column = 0; column < last; ++column) {
            if ((row * 7 + column * 5) % 23 == 4) {
                writer.area(row + 0.07, column + 0.07, 0.86, 0.86, tag("leisure", "park"));
                continue;
            }
            for (const auto& [north, east] :
                 {std::pair(0.14, 0.14), {0.14, 0.54}, {0.54, 0.14}, {0.54, 0.54}}) {
                writer.area(row + north, column + east, 0.32 - (row + column) % 3 * 0.04, 0.32,
                            tag("building", "yes"));
            }
        }
    }
    writer.line({{-6, 11}, {-2, 13}, {2, 13.2}, {6, 14}, {10, 13.1}, {14, 13.6}, {18, 16}},
                tag("waterway", "river"));
    return writer.xml();
}

}  // namespace didban::simulation
