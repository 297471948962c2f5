#include "store/repositories/calibrations.hpp"

#include "decode/json/request.hpp"
#include "store/database.hpp"
#include "util/json_writer.hpp"

namespace didban::store {

std::optional<StoredCalibration> Calibrations::latest() {
    return first_row(
        database_.query("SELECT time_ms, runs, figures FROM calibrations ORDER BY id DESC LIMIT 1"),
        [](const Query& row) {
            return StoredCalibration{row.time(0), row.integer(1),
                                     routing::calibration_from(decode::parse_json_properties(row.bytes(2)))};
        });
}

void Calibrations::add(const StoredCalibration& calibration) {
    database_.run("INSERT INTO calibrations (time_ms, runs, figures) VALUES (?, ?, ?)", calibration.time,
                  calibration.runs, to_json(routing::to_properties(calibration.figures)));
}

bool Calibrations::remove_latest() {
    return database_.integer(
               "DELETE FROM calibrations WHERE id = (SELECT max(id) FROM calibrations) RETURNING id") != 0;
}

}  // namespace didban::store
