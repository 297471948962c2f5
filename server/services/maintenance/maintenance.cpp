#include "services/maintenance/maintenance.hpp"

#include <spdlog/spdlog.h>

#include "dispatch/phrases.hpp"
#include "fleet/events/distinct_event.hpp"
#include "services/authentication/broker_setup.hpp"
#include "services/authentication/denial_recorder.hpp"
#include "services/dispatch/timer_alerts.hpp"
#include "services/fleet/forgetting.hpp"
#include "services/imports/staging/import_steps.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/maintenance/background_work.hpp"
#include "services/maintenance/repacking.hpp"
#include "services/maintenance/retention.hpp"
#include "services/maintenance/sealing.hpp"
#include "services/reloading/certificate_reloader.hpp"
#include "services/reloading/table_reloader.hpp"
#include "store/messages/checkpoints.hpp"
#include "store/repositories/access_repository.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

constexpr double megabyte = 1 << 20;

}  // namespace

Maintenance::Maintenance(const Workspace& workspace, Pipeline& pipeline, DenialRecorder& denials,
                         mqtt::BrokerAddress broker, bool is_private, TableReloader& tables,
                         CertificateReloader& certificate)
    : workspace_(workspace),
      pipeline_(pipeline),
      denials_(denials),
      broker_(std::move(broker)),
      is_private_(is_private),
      shards_(workspace, pipeline),
      monitor_thread_(std::bind_front(&Maintenance::watch, this)),
      timer_thread_(std::bind_front(&Maintenance::run_timers, this)),
      reload_thread_(std::bind_front(&Maintenance::reload_files, this), std::ref(tables),
                     std::ref(certificate)),
      retention_thread_(std::bind_front(&Maintenance::run_retention, this)),
      import_thread_(std::bind_front(&Maintenance::run_imports, this)) {}

void Maintenance::watch(const std::stop_token& stop) {
    std::optional<mqtt::Subscriber> statistics;
    std::optional<store::Store> store;
    std::optional<std::int64_t> written_version;
    for (std::string failure; !stop.stop_requested(); pause(200ms, stop)) {
        attempt("housekeeping", failure, [&] {
            if (!store) {
                // Some brokers do not publish their statistics. That is not a fault, so the subscriber logs
                // nothing.
                statistics
                    .emplace(broker_, "", std::vector<std::string>{"$SYS/broker/publish/messages/dropped"})
                    .keep_quiet();
                store.emplace(workspace_.open_store());
            }
            if (is_private_ && written_version != store->access_repository().trackers_version()) {
                written_version = write_broker_credentials(workspace_, *store);
            }
            std::vector<mqtt::Message> counts;
            statistics->receive(counts, 0ms);
            statistics->acknowledge();
            if (!counts.empty()) {
                broker_drops_ = whole_number(counts.back().payload).value_or(0);
                has_count_ = true;
            }
            check_disk();
            if (has_count_) {
                count_drops(static_cast<std::int64_t>(broker_drops_), *store);
            }
            if (is_private_) {
                denials_.collect_from_broker(broker_folder(workspace_));
            }
            denials_.flush();
        });
    }
}

void Maintenance::check_disk() {
    free_bytes_ = std::filesystem::space(workspace_.folder).available;
    const double free_mb = static_cast<double>(free_bytes_) / megabyte;
    const double least_mb = workspace_.settings.least_free_mb;
    if (!is_disk_low_ && free_mb < least_mb) {
        alert("disk_low", dispatch::phrase("disk_low", {dispatch::numeral(free_mb)}));
    }
    is_disk_low_ = free_mb < least_mb * (is_disk_low_ ? 1.2 : 1);
}

// The count is kept in the store, because a broker drops most messages while the server is not running.
void Maintenance::count_drops(std::int64_t dropped, store::Store& store) {
    const std::string name =
        fmt::format("dropped/{}", is_private_ ? "" : to_string(Endpoint{broker_.host, broker_.port}));
    const std::int64_t known = store.checkpoints().get(name).value_or(0);
    if (dropped == known || std::chrono::abs(clock_now() - last_drop_alert_) < 1min) {
        return;
    }
    // A broker that has restarted counts from zero.
    if (const std::int64_t lately = dropped > known ? dropped - known : dropped; lately > 0) {
        alert("broker_dropped",
              dispatch::phrase("broker_dropped", {dispatch::numeral(static_cast<double>(lately))}));
        last_drop_alert_ = clock_now();
    }
    pipeline_.commit(clock_now(), [&](IngestTransaction& transaction) {
        transaction.store().checkpoints().set(name, dropped);
    });
}

void Maintenance::alert(const std::string& kind, const Bilingual& message) {
    const Time now = clock_now();
    pipeline_.commit(now, [&](IngestTransaction& transaction) {
        fleet::add_distinct_event({now, kind, "", "", true, message}, transaction.store().fleet_repository());
    });
    spdlog::warn("{}", message.en);
}

void Maintenance::run_timers(const std::stop_token& stop) {
    // Answers may have waited in the broker while the server was stopped, so ingest gets a head start.
    pause(2s, stop);
    std::optional<TimerAlerts> timers;
    for (std::string failure; !stop.stop_requested(); pause(500ms, stop)) {
        attempt("the timers of incidents", failure, [&] {
            if (!timers) {
                timers.emplace(workspace_.open_store(), pipeline_, workspace_.settings.rules.timers);
            }
            timers->check(clock_now());
        });
    }
}

void Maintenance::reload_files(const std::stop_token& stop, TableReloader& tables,
                               CertificateReloader& certificate) {
    const RaiseAlert raise = std::bind_front(&Maintenance::alert, this);
    std::string certificate_failure;
    for (std::string failure; !stop.stop_requested(); pause(400ms, stop)) {
        attempt("loading the certificate", certificate_failure, [&] { certificate.check(raise); });
        attempt("loading the tables", failure, [&] { tables.check(raise); });
    }
}

void Maintenance::run_imports(const std::stop_token& stop) {
    std::optional<store::Store> store;
    for (std::string failure; !stop.stop_requested(); pause(failure.empty() ? 100ms : 1s, stop)) {
        attempt("storing an import", failure, [&] {
            if (!store) {
                store.emplace(workspace_.open_store());
            }
            seal_if_asked(*store, pipeline_, stop);
            apply_imports(workspace_, *store, pipeline_, stop);
        });
    }
}

void Maintenance::run_retention(const std::stop_token& stop) {
    Time done_before = earliest_time;
    for (std::string failure; !stop.stop_requested(); pause(failure.empty() ? 1h : 1min, stop)) {
        attempt("retention", failure, [&] {
            store::Store store = workspace_.open_store();
            store.prepare_months();
            if (const std::size_t forgotten = expire_identifiers(workspace_, store, clock_now());
                forgotten > 0) {
                spdlog::info("forgot {} unregistered identifiers that had long been silent", forgotten);
            }
            if (failing_shards() > 0) {
                fail("it waits until every shard works");
            }
            const Time cutoff =
                std::chrono::floor<std::chrono::days>(clock_now() - workspace_.settings.retention);
            if (workspace_.settings.retention > 0s && cutoff != done_before) {
                expire(workspace_, store, pipeline_, cutoff, stop, expired_fixes_);
                done_before = cutoff;
            }
            repack_history(store, pipeline_, stop);
        });
    }
}

}  // namespace didban::services
