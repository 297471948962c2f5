#include <array>

#include "simulation/town.hpp"

namespace didban {
namespace {

using Names = std::array<const char*, Crossing::streets>;

// Trees and birds, so that no name is taken for a real street's.
constexpr Names trees{"سرو",    "چنار", "نارون", "بید",   "کاج", "افرا", "بلوط",
                      "سپیدار", "گردو", "انار",  "زیتون", "توت", "بادام"};
constexpr Names birds{"پرستو", "چکاوک", "بلبل", "قناری", "کبوتر", "درنا", "سیمرغ",
                      "هما",   "شاهین", "قمری", "هدهد",  "کبک",   "طاووس"};

/// Writes OpenStreetMap XML. Places are in blocks from the town's south-west corner.
class Sketch {
public:
    void line(const std::vector<std::pair<double, double>>& points, const std::string& tags,
              bool is_closed = false) {
        std::string references;
        const int first = nodes_count_ + 1;
        for (const auto& [row, column] : points) {
            const Position place = town_position(row, column);
            nodes_ += fmt::format(R"(<node id="{}" lat="{}" lon="{}"/>)"
                                  "\n",
                                  ++nodes_count_, place.lat.degrees(), place.lon.degrees());
            references += fmt::format(R"(<nd ref="{}"/>)", nodes_count_);
        }
        references += is_closed ? fmt::format(R"(<nd ref="{}"/>)", first) : "";
        ways_ += fmt::format("<way id=\"{}\">{}{}</way>\n", first, references, tags);
    }

    void area(double row, double column, double rows, double columns, const std::string& tags) {
        line({{row, column}, {row, column + columns}, {row + rows, column + columns}, {row + rows, column}},
             tags, true);
    }

    std::string xml() const {
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\">\n" + nodes_ + ways_ +
               "</osm>\n";
    }

private:
    std::string nodes_;
    std::string ways_;
    int nodes_count_ = 0;
};

std::string tag(std::string_view key, std::string_view value) {
    return fmt::format(R"(<tag k="{}" v="{}"/>)", key, value);
}

std::string street_tags(int index, const Names& names) {
    const bool is_main = index == Crossing::streets / 2;
    return tag("highway", is_main          ? "primary"
                          : index % 3 == 0 ? "secondary"
                                           : "residential") +
           tag("name", fmt::format("{} {}", is_main ? "بلوار" : "خیابان", names.at(index)));
}

}  // namespace

std::string town_streets() {
    Sketch sketch;
    constexpr int last = Crossing::streets - 1;
    for (int index = 0; index <= last; ++index) {
        const double beyond = index == last / 2 ? 6 : 0;
        sketch.line({{index, -beyond}, {index, last + beyond}}, street_tags(index, trees));
        sketch.line({{-beyond, index}, {last + beyond, index}}, street_tags(index, birds));
    }
    for (int row = 0; row < last; ++row) {
        for (int column = 0; column < last; ++column) {
            if ((row * 7 + column * 5) % 23 == 4) {
                sketch.area(row + 0.07, column + 0.07, 0.86, 0.86, tag("leisure", "park"));
                continue;
            }
            for (const auto& [north, east] :
                 {std::pair(0.14, 0.14), {0.14, 0.54}, {0.54, 0.14}, {0.54, 0.54}}) {
                sketch.area(row + north, column + east, 0.32 - (row + column) % 3 * 0.04, 0.32,
                            tag("building", "yes"));
            }
        }
    }
    sketch.line({{-6, 11}, {-2, 13}, {2, 13.2}, {6, 14}, {10, 13.1}, {14, 13.6}, {18, 16}},
                tag("waterway", "river"));
    return sketch.xml();
}

}  // namespace didban
