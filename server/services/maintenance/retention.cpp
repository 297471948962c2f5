#include "services/maintenance/retention.hpp"

#include <spdlog/spdlog.h>

#include <thread>

#include "files/export/export.hpp"
#include "services/ingest/pipeline.hpp"
#include "store/repositories/retention_repository.hpp"
#include "store/tracks/packing.hpp"
#include "util/file.hpp"
#include "util/hash.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// Archive files are limited in size. Each is written in one read transaction, and the write-ahead log cannot
/// be checkpointed until that ends.
constexpr std::size_t fixes_a_file = 2'000'000;
constexpr std::size_t units_a_file = 5000;
constexpr std::chrono::milliseconds longest_commit = 20ms;

struct Stopped {};

/// Tells whether a unit's fixes are still the ones that were archived.
struct Digest {
    std::size_t fixes = 0;
    std::uint64_t sum = 0;

    void add(const fleet::Fix& fix) {
        ++fixes;
        sum += stable_hash(store::pack(fix));
    }
    bool operator==(const Digest&) const = default;
};

struct ArchivedUnit {
    std::string code;
    Digest digest;
};

class RetentionJob {
public:
    RetentionJob(const Workspace& workspace, store::Store& store, Pipeline& pipeline,
                 const std::stop_token& stop, std::atomic<std::uint64_t>& expired)
        : workspace_(workspace), store_(store), pipeline_(pipeline), stop_(stop), expired_(expired) {}

    void expire_fixes(Period day) {
        const auto kept = store_.retention_repository().incident_periods(day);
        layers::LayerQuery query{{.period = day}, true};
        query.selection.passes = [&](fleet::UnitId unit, const fleet::Fix& fix) {
            const auto [first, end] = kept.equal_range(unit);
            return std::none_of(first, end,
                                [&](const auto& entry) { return entry.second.contains(fix.time); });
        };
        std::map<fleet::UnitId, ArchivedUnit> all;
        store_.read([&] { all = digests(query.selection); });
        for (auto next = all.begin(); next != all.end();) {
            query.selection.codes.clear();
            for (std::size_t fixes = 0;
                 next != all.end() && fixes < fixes_a_file && query.selection.codes.size() < units_a_file;
                 ++next) {
                fixes += next->second.digest.fixes;
                query.selection.codes.push_back(next->second.code);
            }
            std::map<fleet::UnitId, ArchivedUnit> archived_units;
            archive("positions", query, [&] { archived_units = digests(query.selection); });
            remove(archived_units, query.selection);
        }
    }

    void expire_events(Period day) {
        std::int64_t last = 0;
        archive("events", {{.period = day}}, [&] { last = store_.retention_repository().last_event(day); });
        commit_while([&](store::Store& writer) {
            return writer.retention_repository().remove_some_events(day, last);
        });
    }

    void expire_statuses(Time cutoff) {
        std::vector<fleet::UnitId> units = store_.retention_repository().units_with_statuses_before(cutoff);
        commit_while([&](store::Store& writer) {
            if (!units.empty()) {
                writer.retention_repository().remove_statuses(units.back(), cutoff);
                units.pop_back();
            }
            return !units.empty();
        });
    }

    /// Callers and notes are private, so they are not archived.
    void expire_call_records(Time cutoff) {
        std::vector<std::int64_t> incidents =
            store_.retention_repository().incidents_with_call_records(cutoff);
        commit_while([&](store::Store& writer) {
            if (!incidents.empty()) {
                writer.retention_repository().remove_call_record(incidents.back());
                incidents.pop_back();
            }
            return !incidents.empty();
        });
    }

private:
    std::map<fleet::UnitId, ArchivedUnit> digests(const store::Selection& selection) {
        std::map<fleet::UnitId, ArchivedUnit> archived_units;
        store_.history().for_each_fix(
            selection, [&](const fleet::UnitRecord& unit, std::span<const fleet::Fix> fixes) {
                check_stop();
                ArchivedUnit& archived_unit =
                    archived_units.try_emplace(unit.id, ArchivedUnit{unit.code}).first->second;
                std::ranges::for_each(fixes, [&](const fleet::Fix& fix) { archived_unit.digest.add(fix); });
            });
        return archived_units;
    }

    /// Writes the selected features to an archive file, if the settings ask for one, and syncs it. `inspect`
    /// runs in the same read transaction, so it sees the same data as the file.
    void archive(const std::string& name, const layers::LayerQuery& query,
                 const std::function<void()>& inspect) {
        std::unique_ptr<FeatureSink> file;
        if (!workspace_.settings.archive_folder.empty()) {
            const std::filesystem::path folder = workspace_.path_of(workspace_.settings.archive_folder);
            make_folder(folder);
            for (int number = 1; !file; ++number) {
                const auto path =
                    folder / fmt::format("{}-{}-{}.gpkg", name,
                                         to_rfc3339(query.selection.period.from).substr(0, 10), number);
                file = std::filesystem::exists(path) ? nullptr : files::open_export(path);
            }
        }
        store_.read([&] {
            inspect();
            if (const layers::Layer& layer = layers::find_layer(name); file) {
                layer.read(layer.schema, workspace_.context(store_), query, *file);
                file->finish();
            }
        });
    }

    void remove(std::map<fleet::UnitId, ArchivedUnit> archived_units, const store::Selection& selection) {
        commit_while([&](store::Store& writer) {
            if (const auto archived_unit = archived_units.empty()
                                               ? decltype(archived_units)::node_type()
                                               : archived_units.extract(archived_units.begin())) {
                const auto is_expired = std::bind_front(selection.passes, archived_unit.key());
                Digest now;
                for (const fleet::Fix& fix :
                     writer.fleet_repository().fixes(archived_unit.key(), selection.period)) {
                    if (is_expired(fix)) {
                        now.add(fix);
                    }
                }
                // If the digest differs, a late fix has arrived since the archive was written. The unit then
                // waits for the next day's run.
                if (now == archived_unit.mapped().digest) {
                    expired_ += writer.remove_fixes(archived_unit.key(), selection.period, is_expired);
                }
            }
            return !archived_units.empty();
        });
    }

    /// Runs `step` until it returns false. It pauses between commits, so that ingest has the store at least
    /// half of the time.
    void commit_while(const std::function<bool(store::Store&)>& step) {
        for (bool more = true; more; std::this_thread::sleep_for(longest_commit)) {
            check_stop();
            pipeline_.commit(clock_now(), [&](IngestTransaction& transaction) {
                for (const mqtt::Deadline deadline = mqtt::after(longest_commit);
                     more && !mqtt::passed(deadline);) {
                    more = step(transaction.store());
                }
            });
        }
    }

    void check_stop() const {
        if (stop_.stop_requested()) {
            throw Stopped();
        }
    }

    const Workspace& workspace_;
    store::Store& store_;
    Pipeline& pipeline_;
    const std::stop_token& stop_;
    std::atomic<std::uint64_t>& expired_;
};

}  // namespace

void expire(const Workspace& workspace, store::Store& store, Pipeline& pipeline, Time cutoff,
            const std::stop_token& stop, std::atomic<std::uint64_t>& expired_fixes) {
    RetentionJob job(workspace, store, pipeline, stop, expired_fixes);
    const std::uint64_t before = expired_fixes;
    try {
        job.expire_call_records(cutoff);
        for (const Period day : store.retention_repository().days_with_fixes(cutoff)) {
            job.expire_fixes(day);
        }
        for (const Period day : store.retention_repository().days_with_events(cutoff)) {
            job.expire_events(day);
        }
        job.expire_statuses(cutoff);
    } catch (const Stopped&) {
        return;
    }
    spdlog::info("retention removed {} fixes from before {}", expired_fixes - before, to_rfc3339(cutoff));
}

}  // namespace didban::services
