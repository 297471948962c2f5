#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "decode/decoder.hpp"
#include "decode/logs/log_decoder.hpp"
#include "util/text.hpp"

namespace didban::fuzz {

using namespace decode;

constexpr Time received = from_epoch_ms(1'767'600'000'000);

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
    return {reinterpret_cast<const char*>(data), size};
}

inline void require(bool holds, const char* promise) {
    if (!holds) {
        std::fprintf(stderr, "broken promise: %s\n", promise);
        std::abort();
    }
}

/// What the rest of the server relies on, whatever the input.
inline void check(const Decoded& decoded) {
    for (const Report& report : decoded.reports) {
        require(report.id.size() <= max_id_bytes, "ids are short");
        require(!report.time || Period{}.contains(*report.time), "times can be written");
        require(report.position != Position{}, "0,0 is no fix");
        require(!report.speed_kmh || (*report.speed_kmh >= 0 && *report.speed_kmh <= 1e6), "speeds are real");
        require(!report.heading || (*report.heading >= 0 && *report.heading < 360), "headings are under 360");
        require(!report.is_heartbeat || !report.position, "a heartbeat has no position");
        require(!report.alarm || report.alarm->names.size() <= max_alarms, "alarms are few");
    }
    for (const std::string& problem : decoded.problems) {
        require(is_utf8(problem) && problem.find_first_of("\n\r\x1b") == std::string::npos,
                "problems are safe to log");
    }
}

inline void decode_and_check(Decoder& decoder, std::string_view topic, std::string_view payload, Time when) {
    Decoded decoded;
    decoder.decode(topic, payload, when, decoded);
    check(decoded);
    for (const Report& report : decoded.reports) {
        require(!report.id.empty(), "every report has an id");
    }
}

/// In two pieces, as reads from a pipe come.
inline void decode_as_log(std::string_view text) {
    LogDecoder log({});
    Decoded decoded;
    log.feed(text.substr(0, text.size() / 2), decoded);
    log.feed(text.substr(text.size() / 2), decoded);
    log.finish(decoded);
    check(decoded);
}

/// Turns each "*__" into the right checksum, which a fuzzer would seldom hit upon.
inline std::string with_checksums(std::string_view input) {
    std::string text(input);
    unsigned sum = 0;
    for (std::size_t place = 0; place < text.size(); ++place) {
        const char letter = text[place];
        if (letter == '*' && text.compare(place, 3, "*__") == 0) {
            text.replace(place + 1, 2, fmt::format("{:02X}", sum));
        }
        sum = letter == '$' || letter == '!' || letter == '\\' ? 0 : sum ^ static_cast<unsigned char>(letter);
    }
    return text;
}

/// As one message, as a message for each line at ever longer intervals, and as a log.
inline void fuzz_sentences(std::string_view topic, std::string_view input) {
    const std::string text = with_checksums(input);
    Decoder decoder;
    decode_and_check(decoder, topic, text, received);
    Time when = received;
    for (const std::string_view line : split(text, '\n')) {
        when += std::min<Duration>(when - received + Duration(500), std::chrono::hours(20));
        decode_and_check(decoder, topic, line, when);
    }
    decode_as_log(text);
}

}  // namespace didban::fuzz
