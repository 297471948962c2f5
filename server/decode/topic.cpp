#include "decode/topic.hpp"

#include <algorithm>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::decode {

bool topic_matches(std::string_view filter, std::string_view topic) {
    // The last letter rules out most filters at once.
    if (!filter.empty() && filter.back() != '#' && filter.back() != '+' && !topic.ends_with(filter.back())) {
        return false;
    }
    std::size_t place = 0;
    for (std::size_t index = 0; index < filter.size(); ++index) {
        if (filter[index] == '#') {
            return true;
        }
        if (filter[index] == '+') {
            if (topic.substr(place) == "#") {
                return false;
            }
            place = std::min(topic.find('/', place), topic.size());
        } else if (place == topic.size()) {
            return filter.substr(index) == "/#";
        } else if (topic[place++] != filter[index]) {
            return false;
        }
    }
    return place == topic.size();
}

std::string_view topic_level(std::string_view topic, std::size_t level) {
    for (; level > 1; --level) {
        const std::size_t slash = topic.find('/');
        if (slash == std::string_view::npos) {
            return {};
        }
        topic.remove_prefix(slash + 1);
    }
    return topic.substr(0, topic.find('/'));
}

void check_topic_filter(std::string_view filter) {
    if (filter.empty() || filter.starts_with('$') || filter.find('\0') != std::string_view::npos) {
        refuse("'{}' is not a topic that trackers can publish on", printable(filter));
    }
    const std::vector<std::string_view> levels = split(filter, '/');
    for (const std::string_view& level : levels) {
        if ((level.size() > 1 && level.find_first_of("+#") != std::string_view::npos) ||
            (level == "#" && &level != &levels.back())) {
            refuse("in topic '{}', + must be a whole level, and # the whole last level", printable(filter));
        }
    }
}

}  // namespace didban::decode
