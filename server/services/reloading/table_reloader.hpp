#pragma once

#include "decode/decoder.hpp"
#include "services/reloading/operator_tables.hpp"
#include "services/reloading/watched_files.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Keeps a running server on the newest sound code tables, dispatch protocol and mappings.
class TableReloader {
public:
    /// The store must exist. The workspace's standards, and every copy of them, follow the changes.
    TableReloader(const Workspace& workspace, decode::Decoder& decoder, bool has_private_broker);

    /// Looks for changes in the folder and in a shared store. Call it about twice a second, from one thread.
    void check(const RaiseAlert& raise);

private:
    void read_own_tables();
    void read_own_mappings();
    void update();
    void use(const OperatorTables& wanted);
    void write_tables_in_use() const;
    void note_problem(const std::string& problem);

    const Workspace& workspace_;
    Standards standards_;
    decode::Decoder& decoder_;
    bool has_private_broker_;
    std::filesystem::path settings_file_;
    WatchedFiles files_;
    /// The last sound contents of this folder's files.
    OperatorTables own_;
    std::vector<MappingText> mappings_in_use_;
    bool has_own_change_ = true;
    std::int64_t shared_version_ = 0;
    bool must_drop_caches_ = false;
    /// The problems that the files have now, and those for which no alert has been raised yet.
    std::vector<std::string> problems_;
    std::vector<std::string> earlier_problems_;
    std::vector<std::string> alerts_due_;
};

}  // namespace didban::services
