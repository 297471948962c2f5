#include "store/messages/alerts.hpp"

#include "store/repositories/rows.hpp"

namespace didban::store {

void Alerts::acknowledge(std::int64_t id, Time time) {
    database_.run("UPDATE events SET acknowledged_ms = ? WHERE id = ? AND acknowledged_ms IS NULL", time, id);
    count_change(database_, "alerts");
}

}  // namespace didban::store
