#include "store/repositories/crew_devices.hpp"

#include "store/database.hpp"

namespace didban::store {
namespace {

/// A browser that has no lasting storage starts new queues at each reload, so old ones are deleted.
constexpr std::int64_t most_queues_a_device = 50;

constexpr std::string_view select_crew_devices =
    "SELECT id, unit, label, created_ms, created_by, expires_ms, joined_ms, revoked_ms FROM crew_devices";

access::CrewDevice read_crew_device(const Query& row) {
    return {row.integer(0), row.text(1), row.text(2),          row.time(3),
            row.text(4),    row.time(5), row.optional_time(6), row.optional_time(7)};
}

}  // namespace

std::int64_t CrewDevices::add(const access::CrewDevice& device, std::string_view invitation_digest) {
    return database_.integer(
        "INSERT INTO crew_devices (unit, label, created_ms, created_by, expires_ms, invitation_digest) "
        "VALUES (?, ?, ?, ?, ?, ?) RETURNING id",
        device.unit, device.label, device.created, device.created_by, device.expires, invitation_digest);
}

std::vector<access::CrewDevice> CrewDevices::all() {
    return all_rows(database_.query(fmt::format("{} ORDER BY id DESC", select_crew_devices)),
                    read_crew_device);
}

std::optional<access::CrewDevice> CrewDevices::find(std::int64_t id) {
    return first_row(database_.query(fmt::format("{} WHERE id = ?", select_crew_devices), id),
                     read_crew_device);
}

std::optional<access::CrewDevice> CrewDevices::find_invited(std::string_view invitation_digest) {
    return first_row(database_.query(fmt::format("{} WHERE invitation_digest = ?", select_crew_devices),
                                     invitation_digest),
                     read_crew_device);
}

std::optional<access::CrewDevice> CrewDevices::find_joined(std::string_view token_digest) {
    return first_row(
        database_.query(fmt::format("{} WHERE token_digest = ? AND revoked_ms IS NULL AND EXISTS "
                                    "(SELECT 1 FROM units WHERE code = crew_devices.unit AND NOT retired)",
                                    select_crew_devices),
                        token_digest),
        read_crew_device);
}

void CrewDevices::join(std::int64_t id, std::string_view token_digest, Time now) {
    database_.run("UPDATE crew_devices SET token_digest = ?, joined_ms = ? WHERE id = ?", token_digest, now,
                  id);
}

void CrewDevices::revoke(std::int64_t id, Time now) {
    database_.run("UPDATE crew_devices SET revoked_ms = ? WHERE id = ? AND revoked_ms IS NULL", now, id);
    database_.run("DELETE FROM crew_queues WHERE device = ?", id);
}

std::int64_t CrewDevices::last_taken(std::int64_t id, std::string_view queue) {
    return database_.integer("SELECT last_taken FROM crew_queues WHERE device = ? AND queue = ?", id, queue);
}

void CrewDevices::set_last_taken(std::int64_t id, std::string_view queue, std::int64_t sequence, Time now) {
    database_.run(
        "INSERT INTO crew_queues (device, queue, last_taken, used_ms) VALUES (?1, ?2, ?3, ?4) "
        "ON CONFLICT (device, queue) DO UPDATE SET last_taken = ?3, used_ms = ?4",
        id, queue, sequence, now);
    database_.run(
        "DELETE FROM crew_queues WHERE device = ?1 AND queue NOT IN "
        "(SELECT queue FROM crew_queues WHERE device = ?1 ORDER BY used_ms DESC LIMIT ?2)",
        id, most_queues_a_device);
}

}  // namespace didban::store
