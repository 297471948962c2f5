#pragma once

#include "routing/closures/closure.hpp"

namespace didban::store {

class Database;

/// Keeps the closures of roads. The calls that change them belong inside Store::write().
class Closures {
public:
    explicit Closures(Database& database) : database_(database) {}

    std::optional<routing::Closure> find(std::int64_t id);

    /// Returns, in order of id, the closures that are in force at some time in the period.
    std::vector<routing::Closure> during(Period period);

    /// Returns the ids of the closures that are in force at that time, without reading their shapes.
    std::vector<std::int64_t> active_ids(Time time);

    std::size_t count_not_ended(Time now);

    /// Returns the new closure's id.
    std::int64_t add(const routing::Closure& closure);

    /// Stores the period and the reason. A shape never changes.
    void update(const routing::Closure& closure);

    void remove(std::int64_t id);

private:
    Database& database_;
};

}  // namespace didban::store
