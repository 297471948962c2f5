#include "mqtt/end_session.hpp"

#include "mqtt/connection.hpp"
#include "util/error.hpp"

namespace didban::mqtt {

void end_session(const BrokerAddress& address, const std::string& client_id) {
    Connection connection(address, {.client_id = client_id, .is_temporary = true},
                          {.connected = [](bool /*session_present*/) {}, .lost = [] {}});
    for (const Deadline deadline = after(std::chrono::seconds(5)); !connection.connected();) {
        if (passed(deadline)) {
            fail("{}", connection.problem());
        }
        connection.flush();
        connection.wait(deadline, true);
        connection.read();
    }
    connection.disconnect();
}

}  // namespace didban::mqtt
