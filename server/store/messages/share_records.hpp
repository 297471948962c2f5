#pragma once

#include <optional>
#include <string>
#include <vector>

#include "util/time.hpp"

namespace didban::store {

class Database;

/// The session on a broker that was last read for a share.
struct ShareRecord {
    /// It is empty for a store that has only one server.
    std::string name;
    /// The client identifier.
    std::string session;
    /// The broker's host and port, or "private".
    std::string broker;
    /// The machine and the data folder of the node that read the session.
    std::string node;
    /// Two nodes have the same place only if they surely read the same session of the same broker.
    std::string place;
    /// The announcements that the session has received. It is empty if they are not known.
    std::optional<std::string> roster;
};

/// An alert that stays open while its cause lasts.
struct LastingAlert {
    std::string share;
    std::string kind;
    std::string subject;

    bool operator==(const LastingAlert&) const = default;
};

class ShareRecords {
public:
    explicit ShareRecords(Database& database) : database_(database) {}

    std::vector<ShareRecord> all();
    std::optional<ShareRecord> find(const std::string& name);
    void save(const ShareRecord& record);

    /// Deletes the record and the checkpoints of a share, and ends its alerts.
    void remove(const std::string& name, Time now);

    /// Returns true if a server without a share has used the store, and no node with a share has since.
    bool was_last_used_alone();

    /// Returns true if some node holds the share. It is only for a PostgreSQL store.
    bool is_held(const std::string& name);

    std::vector<LastingAlert> open_alerts();

    /// Returns false if the alert is open already. Otherwise the caller stores its event, with this time.
    bool open_alert(const LastingAlert& alert, Time now);

    /// Acknowledges the event of the alert, if nobody has.
    void end_alert(const LastingAlert& alert, Time now);

private:
    Database& database_;
};

}  // namespace didban::store
