#include "services/workspace/share.hpp"

#include "access/secrets.hpp"
#include "services/authentication/broker_setup.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::services {

fleet::Share share_of(const Workspace& workspace, const ShareOptions& given,
                      const std::optional<mqtt::BrokerAddress>& outside) {
    const Settings& settings = workspace.settings;
    const bool has_flag = given.regions || given.except_regions;
    const std::string taken = given.regions.value_or(has_flag ? "" : settings.regions);
    const std::string left = given.except_regions.value_or(has_flag ? "" : settings.except_regions);
    const std::string name = given.name.value_or(settings.share);
    if (settings.store_url.empty()) {
        if (!(taken + left + name).empty()) {
            throw UsageError("shares and regions are for a PostgreSQL store");
        }
        return {};
    }
    if (!taken.empty() && !left.empty()) {
        throw UsageError("a node either takes regions or leaves them, and not both");
    }

    fleet::Share share{.is_rest = taken.empty()};
    if (!(taken + left).empty()) {
        share.regions = fleet::parse_regions(taken + left, workspace.standards);
    }
    const std::string broker = outside ? to_string(Endpoint{outside->host, outside->port})
                                       : access::digest_of(read_password(server_password_file(workspace)));
    const std::string usual = fmt::format("{} {} {}", broker, share.is_rest,
                                          join({share.regions.begin(), share.regions.end()}, ","));
    share.name = fmt::format("-{:08x}", stable_hash(name.empty() ? usual : name) >> 32);
    return share;
}

}  // namespace didban::services
