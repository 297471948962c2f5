#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "access/crew_device.hpp"

namespace didban::store {

class Database;

/// The crews' devices and their invitations. Every call belongs to the caller's transaction.
class CrewDevices {
public:
    explicit CrewDevices(Database& database) : database_(database) {}

    /// Returns the new device's id.
    std::int64_t add(const access::CrewDevice& device, std::string_view invitation_digest);

    /// Returns the devices, the newest first.
    std::vector<access::CrewDevice> all();
    std::optional<access::CrewDevice> find(std::int64_t id);
    /// Returns the device in whatever state it is.
    std::optional<access::CrewDevice> find_invited(std::string_view invitation_digest);
    /// Returns nothing if the device is revoked, or its unit is retired.
    std::optional<access::CrewDevice> find_joined(std::string_view token_digest);

    void join(std::int64_t id, std::string_view token_digest, Time now);
    void revoke(std::int64_t id, Time now);

    /// These keep the number of the last item that was taken from one of a device's queues. It is 0 at first.
    std::int64_t last_taken(std::int64_t id, std::string_view queue);
    void set_last_taken(std::int64_t id, std::string_view queue, std::int64_t sequence, Time now);

private:
    Database& database_;
};

}  // namespace didban::store
