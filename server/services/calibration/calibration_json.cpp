#include "services/calibration/calibration_json.hpp"

#include <cmath>

#include "codes/messages.hpp"
#include "util/json_writer.hpp"

namespace didban::services {
namespace {

Properties score_properties(const routing::Score& score) {
    Properties properties;
    for (const auto& [prefix, accuracy] :
         {std::pair<std::string, routing::Accuracy>("", score.travel), {"arrival_", score.arrival}}) {
        const auto rounded = [is_known = accuracy.runs > 0](double figure, double scale) {
            return is_known ? Value(std::round(figure * scale) / scale) : Value();
        };
        properties.emplace_back(prefix + "median_error_s", rounded(accuracy.median_error_s, 10));
        properties.emplace_back(prefix + "bias_s", rounded(accuracy.bias_s, 10));
        properties.emplace_back(prefix + "within_p90", rounded(accuracy.within_p90, 1000));
    }
    return properties;
}

}  // namespace

std::string calibration_json(const CalibrationResult& result) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().members({{"applied", result.is_applied},
                                 {"runs", static_cast<std::int64_t>(result.runs)},
                                 {"runs_with_track", static_cast<std::int64_t>(result.runs_with_track)}});
    json.member("late_en_route", static_cast<std::int64_t>(result.late_en_route));
    if (result.objection.empty()) {
        json.member("refused", {});
    } else {
        json.member("refused", result.objection).member("refused_fa", translate_message(result.objection));
    }
    json.key("left_out").begin_object();
    for (const auto& [reason, count] : result.left_out) {
        json.member(reason, static_cast<std::int64_t>(count));
    }
    json.end_object().key("before").object(score_properties(result.before));
    if (result.fit) {
        json.key("after").object(score_properties(result.fit->cross_validated));
        json.key("figures").object(routing::to_properties(result.fit->calibration));
    } else {
        json.member("after", {}).member("figures", {});
    }
    json.end_object();
    return text;
}

std::string in_force_json(const std::optional<store::StoredCalibration>& calibration) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("calibrated", calibration.has_value());
    if (calibration) {
        json.member("time", calibration->time).member("runs", calibration->runs);
        json.key("figures").object(routing::to_properties(calibration->figures));
    }
    json.end_object();
    return text;
}

}  // namespace didban::services
