#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "access/denial.hpp"

namespace didban::store {

class Database;

struct Reject {
    Time time;
    std::string topic;
    /// The start of the message. It is empty when the message may hold a private radio code.
    std::string payload;
    /// The size of the whole message in bytes.
    std::size_t size = 0;
    std::string reason;
};

/// Keeps the latest messages that could not be used, so that an administrator can see why.
class RejectLog {
public:
    static constexpr std::int64_t most_rejects = 1000;
    static constexpr std::int64_t most_denials = 200;
    static constexpr std::size_t most_reject_bytes = 4096;

    explicit RejectLog(Database& database) : database_(database) {}

    /// Adds an entry, and deletes the oldest ones beyond most_rejects.
    void add(const Reject& reject);

    /// Adds denials, or counts them with earlier ones of the same kind. The latest most_denials are kept.
    void add(const std::vector<access::Denial>& denials);

    /// Returns up to `most` entries, denials among them, newest first.
    std::vector<Reject> latest(std::size_t most);

private:
    Database& database_;
};

}  // namespace didban::store
