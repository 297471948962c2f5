#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "codes/standards.hpp"
#include "fleet/rules.hpp"

namespace didban::services {

/// The settings in didban.toml. data/didban.toml explains each setting, and holds the same defaults.
struct Settings {
    Edition edition = Edition::y1402;
    std::string http_listen = "127.0.0.1:8080";
    /// The host names by which clients may reach the server.
    std::vector<std::string> hosts;
    Duration session = std::chrono::days(30);
    /// The largest file that may be uploaded for import, in megabytes.
    double upload_mb = 256;
    std::string mqtt_listen = "127.0.0.1:1883";
    std::string broker_program = "mosquitto";
    /// If this is empty, the server runs its private broker.
    std::string broker_url;
    std::string broker_ca_file;
    std::string broker_password_file;
    std::string mqtt_tls_listen;
    std::string mqtt_certificate_listen;
    bool sends_receipts = false;
    /// These three name files, relative to the data folder. Without the first two there is no TLS.
    std::string tls_certificate;
    std::string tls_key;
    std::string tracker_authority = "tls/authority.crt";
    /// If this is empty, the store is the SpatiaLite file.
    std::string store_url;
    std::string share;
    std::string regions;
    std::string except_regions;
    /// How long history is kept. Zero keeps everything.
    Duration retention{};
    std::string archive_folder;
    /// An unregistered identifier is forgotten after this much silence. Zero means never.
    Duration forget_after = std::chrono::days(14);
    /// A hydrant is overdue when its last inspection is older than this.
    Duration inspection_interval = std::chrono::days(365);
    double least_free_mb = 1024;
    /// The MQTT client id. If it is empty, one is made from the store's identity.
    std::string client_id;
    /// The address of outside tiles that replace the imported basemap. It is usually empty.
    std::string tile_url;
    std::string tile_attribution;
    fleet::Rules rules;
    /// The unit of `speed` in each device's OsmAnd queries, by Identity::key.
    std::map<std::string, std::string, std::less<>> speed_units;
    /// The text from which the decoder reads the [[mapping]] tables. It is that of the file, unless the nodes
    /// of a store share their mappings.
    std::string text;
};

/// Reads the settings, or returns the defaults if the file is missing. For a mistake it throws InputError
/// with the line, and suggests a correction for a misspelt name.
Settings load_settings(const std::filesystem::path& path);

}  // namespace didban::services
