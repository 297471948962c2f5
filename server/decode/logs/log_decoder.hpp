#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "decode/mapping/mapping.hpp"
#include "decode/report.hpp"

namespace didban::decode {

struct LogOptions {
    /// Reads as if published on this topic, which also gives the id.
    std::string topic;
    /// One of log_format_names(). With neither this nor a topic, each message is recognised by its shape.
    std::string format;
    std::vector<Mapping> mappings;
};

std::vector<std::string> log_format_names();

/// Reads a file of what a tracker sent. Unlike Decoder it reports each epoch once, and dates nothing by when
/// it arrived. An id that only a topic could give stays empty.
class LogDecoder {
public:
    /// Throws InputError for an unknown format, or a topic that has none.
    explicit LogDecoder(LogOptions options);
    ~LogDecoder();

    /// Adds to `out` the messages that these bytes complete. Every problem is listed, and starts with its
    /// line.
    void feed(std::string_view bytes, Decoded& out);
    void finish(Decoded& out);

    /// Returns true if any line so far was more than a comment.
    bool has_content() const;

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace didban::decode
