#pragma once

#include <optional>
#include <string>

#include "services/calibration/calibrate.hpp"

namespace didban::services {

std::string calibration_json(const CalibrationResult& result);
std::string in_force_json(const std::optional<store::StoredCalibration>& calibration);

}  // namespace didban::services
