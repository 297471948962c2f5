#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace didban::store {

class Database;

/// Keeps named numbers from one run of a server to the next, such as how far it has published.
class Checkpoints {
public:
    explicit Checkpoints(Database& database) : database_(database) {}

    std::optional<std::int64_t> get(std::string_view name);
    void set(std::string_view name, std::int64_t value);

private:
    Database& database_;
};

}  // namespace didban::store
