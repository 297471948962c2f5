#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "decode/json/json.hpp"
#include "decode/mapping/mapping.hpp"
#include "decode/report.hpp"

namespace didban::decode {

/// The operator's mappings and the built-in topics, in the order that they are tried.
class TopicRouter {
public:
    explicit TopicRouter(std::vector<Mapping> mappings);

    /// Null if nothing takes the topic.
    const Mapping* find(std::string_view topic) const;

    /// Without those that another covers, for which a broker may send a message twice.
    std::vector<std::string> filters() const;

private:
    std::vector<Mapping> routes_;
};

/// The mapping of a format's own topic. Not for Format::json.
Mapping built_in_mapping(Format format);

/// Sets `sender` to the id if the topic alone gives it. Throws InputError for an empty or overlong one.
void name_sender(const Mapping& mapping, std::string_view topic, std::string& sender);

/// Reads a message of any JSON format into `out`, whose sender must be set already. With an empty topic, as
/// for a payload out of a file, an id that needs the topic stays empty. Throws InputError.
void read_json(const Mapping& mapping, std::string_view topic, Json message, Decoded& out);

/// The same from the payload's bytes, which for a status may also be the bare code.
void read_payload(const Mapping& mapping, std::string_view topic, std::string_view payload,
                  JsonParser& parser, Decoded& out);

}  // namespace didban::decode
