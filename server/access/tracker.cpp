#include "access/tracker.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "codes/persian.hpp"
#include "decode/topic.hpp"
#include "util/csv.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::access {
namespace {

/// The last + of the filter stands for the tracker.
struct OwnTopic {
    std::string_view filter;
    bool is_published;
};

constexpr std::array<OwnTopic, 10> own_topics{{{"avl/+/position", true},
                                               {"avl/+/status", true},
                                               {"avl/+/nmea", true},
                                               {"avl/+/gpsd", true},
                                               {"teltonika/+/data", true},
                                               {"owntracks/+/+", true},
                                               {"owntracks/+/+/event", true},
                                               {"avl/+/mission", false},
                                               {"avl/+/receipt", false},
                                               {"owntracks/+/+/cmd", false}}};

std::set<std::string> usual_spellings(const std::string& key, bool is_code) {
    std::string bare = key;
    std::erase(bare, '-');
    std::set<std::string> spellings{key, persian_digits(key)};
    if (is_code) {
        spellings.insert({ascii_lower(key), bare, ascii_lower(bare)});
    }
    return spellings;
}

}  // namespace

bool Tracker::may(bool publish, std::string_view topic,
                  const std::function<std::string(std::string_view)>& key_of) const {
    const auto is_own = [&](const OwnTopic& own) {
        const std::size_t level = std::ranges::count(own.filter.substr(0, own.filter.rfind('+')), '/') + 1;
        return own.is_published == publish && decode::topic_matches(own.filter, topic) &&
               key_of(decode::topic_level(topic, level)) == device;
    };
    return !is_revoked() && (std::ranges::any_of(own_topics, is_own) ||
                             std::ranges::any_of(publish ? publishes : reads, [&](const std::string& filter) {
                                 return decode::topic_matches(filter, topic);
                             }));
}

std::vector<std::string> filters_in(std::string_view lines) {
    const std::vector<std::string_view> filters =
        lines.empty() ? std::vector<std::string_view>() : split(lines, '\n');
    return {filters.begin(), filters.end()};
}

std::string to_csv(const std::vector<Tracker>& trackers) {
    std::string csv;
    for (const Tracker& tracker : trackers) {
        csv += csv_record({tracker.device, tracker.password_hash, tracker.certificate,
                           join(tracker.publishes, "\n"), join(tracker.reads, "\n")});
    }
    return csv;
}

std::vector<Tracker> trackers_from_csv(std::string_view csv) {
    std::vector<Tracker> trackers;
    CsvReader reader(csv);
    for (std::vector<std::string> cells; reader.next(cells);) {
        trackers.push_back(
            {cells.at(0), cells.at(1), cells.at(2), filters_in(cells.at(3)), filters_in(cells.at(4))});
    }
    return trackers;
}

std::string mosquitto_rules(const Tracker& tracker, bool is_code, const std::vector<std::string>& heard) {
    std::set<std::string> spellings = usual_spellings(tracker.device, is_code);
    spellings.insert(heard.begin(), heard.end());
    std::string rules;
    for (const std::string& spelling : spellings) {
        if (printable(spelling, 1000) != spelling || spelling.find_first_of("/+#") != std::string::npos ||
            trim(spelling) != spelling) {
            continue;
        }
        for (const auto& [filter, is_published] : own_topics) {
            rules += fmt::format("topic {} {}\n", is_published ? "write" : "read",
                                 std::string(filter).replace(filter.rfind('+'), 1, spelling));
        }
    }
    for (const auto& [access, filters] : {std::pair("write", &tracker.publishes), {"read", &tracker.reads}}) {
        for (const std::string& filter : *filters) {
            rules += fmt::format("topic {} {}\n", access, filter);
        }
    }
    return fmt::format("\nuser {}\n{}", tracker.device, rules) +
           (tracker.certificate.empty() ? "" : fmt::format("\nuser {}\n{}", tracker.certificate, rules));
}

}  // namespace didban::access
