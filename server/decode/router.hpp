#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "decode/json/json.hpp"
#include "decode/mapping/mapping.hpp"
#include "decode/report.hpp"

namespace didban::decode {

/// No mapping applies to this topic.
inline constexpr std::string_view status_topic = "avl/+/status";

/// The operator's mappings and the built-in topics, in the order that they are tried.
class TopicRouter {
public:
    explicit TopicRouter(std::vector<Mapping> mappings);

    /// Returns the first mapping that fits the topic, or null if none does.
    const Mapping* find(std::string_view topic) const;

    /// Returns the topic filters. A filter that another one covers is left out, because a broker may
    /// otherwise send a message twice.
    std::vector<std::string> filters() const;

    /// Returns all mappings, those of the built-in topics too.
    const std::vector<Mapping>& routes() const { return routes_; }

private:
    std::vector<Mapping> routes_;
};

/// Returns the mapping of a format's own topic. Format::json has none, and must not be passed.
Mapping built_in_mapping(Format format);

/// Sets `sender` to the id if the topic alone gives it. Throws InputError for an empty or overlong one.
void name_sender(const Mapping& mapping, std::string_view topic, std::string& sender);

/// Reads a message of any JSON format into `out`, whose sender must be set already. With an empty topic, as
/// for a payload out of a file, an id that needs the topic stays empty. Throws InputError.
void read_json(const Mapping& mapping, std::string_view topic, Json message, Decoded& out);

/// Works like read_json() on the payload's bytes. For a status, they may also be the bare code.
void read_payload(const Mapping& mapping, std::string_view topic, std::string_view payload,
                  JsonParser& parser, Decoded& out);

}  // namespace didban::decode
