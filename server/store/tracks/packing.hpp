#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "fleet/position/last_position.hpp"

namespace didban::store {

/// What the differences of a packed entry are counted from: the entry before it. docs/developer/store.md has
/// the format.
struct PackingBase {
    std::int64_t time = 0;
    std::int64_t lat = 0;
    std::int64_t lon = 0;
    std::array<std::int64_t, 4> measures{};
    std::int64_t clock_ahead_s = 0;
};

class Packer {
public:
    void add(const fleet::Fix& fix) { add(fix, 0); }
    void add(const fleet::JournalEntry& entry);

    const std::string& bytes() const { return bytes_; }

private:
    void add(const fleet::Fix& fix, unsigned flags);

    std::string bytes_;
    PackingBase base_;
};

/// Throws SystemError on damaged bytes.
class Unpacker {
public:
    explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

    bool done() const { return rest_.empty(); }
    fleet::Fix fix();
    fleet::JournalEntry entry();

private:
    std::uint64_t number();
    void read_quality_and_flags(fleet::Fix& fix);
    std::int64_t difference(std::int64_t& base);

    std::string_view rest_;
    PackingBase base_;
};

/// A single fix; no bytes stand for none.
std::string pack(const std::optional<fleet::Fix>& fix);
std::optional<fleet::Fix> unpack(std::string_view bytes);

/// Packs the marker, if there is one. Telemetry that is newer than the marker's own follows as a fix with
/// Quality::no_fix.
std::string pack_marker(const fleet::LastPosition& last_position);
std::pair<std::optional<fleet::Fix>, fleet::Telemetry> unpack_marker(std::string_view bytes);

}  // namespace didban::store
