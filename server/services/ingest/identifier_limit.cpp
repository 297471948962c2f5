#include "services/ingest/identifier_limit.hpp"

#include "dispatch/phrases.hpp"
#include "store/messages/checkpoints.hpp"

namespace didban::services {
namespace {

constexpr std::string_view last_limit_alert = "identifier_limit_alert_ms";

}  // namespace

void alert_identifier_limit(store::Store& store, double limit, Time now) {
    const Time last = from_epoch_ms(store.checkpoints().get(last_limit_alert).value_or(0));
    // A limit of 0 means that the centre wants registered units only, so refusing others is no news.
    if (limit > 0 && std::chrono::abs(now - last) >= std::chrono::days(1)) {
        store.fleet_repository().add_event(
            {now, "identifier_limit", "", "", true,
             dispatch::phrase("identifier_limit", {dispatch::numeral(limit)})});
        store.checkpoints().set(last_limit_alert, epoch_ms(now));
    }
}

void reset_identifier_limit_alert(store::Store& store) {
    store.checkpoints().set(last_limit_alert, 0);
}

}  // namespace didban::services
