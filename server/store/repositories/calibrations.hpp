#pragma once

#include "routing/calibration/calibration.hpp"

namespace didban::store {

class Database;

struct StoredCalibration {
    Time time;
    /// The number of runs that it was fitted to.
    std::int64_t runs = 0;
    routing::Calibration figures;
};

/// Keeps every calibration, so that each can be undone. The calls that change them belong inside
/// Store::write().
class Calibrations {
public:
    explicit Calibrations(Database& database) : database_(database) {}

    /// Returns the calibration that is in force.
    std::optional<StoredCalibration> latest();

    void add(const StoredCalibration& calibration);

    /// Returns false if there was none.
    bool remove_latest();

private:
    Database& database_;
};

}  // namespace didban::store
