#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <string>

#include "geo/position.hpp"
#include "util/error.hpp"
#include "util/time.hpp"

namespace didban::test {

/// A file in the folder of public samples beside the checkout. Tests skip when it is absent.
inline std::filesystem::path shared_file(const std::string& name) {
    return std::filesystem::path(DIDBAN_SOURCE_DIR).parent_path() / "shared" / name;
}

inline Position at(double lat, double lon) {
    return {Latitude::degrees(lat), Longitude::degrees(lon)};
}

inline Time utc(const std::string& rfc3339) {
    return parse_rfc3339(rfc3339).value();
}

/// The message of the InputError that `action` throws, or "accepted".
template <typename Action>
std::string refusal(const Action& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

class TempDir {
public:
    TempDir() {
        std::string pattern = std::filesystem::temp_directory_path() / "didban-test-XXXXXX";
        path_ = mkdtemp(pattern.data());
    }
    ~TempDir() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
    TempDir(const TempDir&) = delete;
    TempDir& operator=(const TempDir&) = delete;

    std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

private:
    std::filesystem::path path_;
};

}  // namespace didban::test
