#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "codes/standards.hpp"
#include "fleet/rules.hpp"

namespace didban::services {

/// didban.toml. data/didban.toml explains each setting, and holds the same defaults.
struct Settings {
    Edition edition = Edition::y1402;
    std::string http_listen = "127.0.0.1:8080";
    /// The names that the server goes by.
    std::vector<std::string> hosts;
    Duration session = std::chrono::days(30);
    std::string mqtt_listen = "127.0.0.1:1883";
    std::string broker_program = "mosquitto";
    /// Empty for the private broker.
    std::string broker_url;
    std::string broker_ca_file;
    std::string broker_password_file;
    std::string mqtt_tls_listen;
    std::string mqtt_certificate_listen;
    bool sends_receipts = false;
    /// Files, relative to the data folder. Without the first two there is no TLS.
    std::string tls_certificate;
    std::string tls_key;
    std::string tracker_authority = "tls/authority.crt";
    /// Empty for the SpatiaLite file.
    std::string store_url;
    std::string share;
    std::string regions;
    std::string except_regions;
    /// Zero keeps everything.
    Duration retention{};
    std::string archive_folder;
    double least_free_mb = 1024;
    /// Empty for one made from the store's identity.
    std::string client_id;
    /// Tiles from elsewhere, in place of the imported basemap; usually empty.
    std::string tile_url;
    std::string tile_attribution;
    fleet::Rules rules;
    /// The unit of `speed` in each device's OsmAnd queries, by Identity::key.
    std::map<std::string, std::string, std::less<>> speed_units;
    /// The file itself, whose [[mapping]] tables the decoder reads.
    std::string text;
};

/// A missing file gives the defaults. Throws InputError with the line, and a suggestion for a misspelt name.
Settings load_settings(const std::filesystem::path& path);

}  // namespace didban::services
