#pragma once

#include "decode/decoder.hpp"
#include "support/support.hpp"

namespace didban::test {

using namespace decode;

inline Decoded decode(Decoder& decoder, std::string_view topic, std::string_view payload,
                      const std::string& received = "2026-01-05T08:00:10Z") {
    Decoded out;
    decoder.decode(topic, payload, utc(received), out);
    return out;
}

inline Decoded decode(std::string_view topic, std::string_view payload) {
    Decoder decoder;
    return decode(decoder, topic, payload);
}

/// The one report of a message that has no problem.
inline Report only(const Decoded& decoded) {
    EXPECT_THAT(decoded.problems, testing::IsEmpty());
    EXPECT_EQ(decoded.reports.size(), 1);
    return decoded.reports.at(0);
}

/// The one problem of a message that gives no report.
inline std::string problem(const Decoded& decoded) {
    EXPECT_EQ(decoded.reports.size(), 0);
    EXPECT_EQ(decoded.problems.size(), 1);
    return decoded.problems.at(0);
}

inline bool is_ignored(const Decoded& decoded) {
    return decoded.reports.empty() && decoded.problems.empty();
}

}  // namespace didban::test
