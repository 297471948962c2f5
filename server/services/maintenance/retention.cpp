#include "services/maintenance/retention.hpp"

#include <spdlog/spdlog.h>

#include "files/export/export.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/maintenance/short_commits.hpp"
#include "store/messages/checkpoints.hpp"
#include "store/messages/held_messages.hpp"
#include "store/repositories/retention_repository.hpp"
#include "store/tracks/packing.hpp"
#include "util/file.hpp"
#include "util/hash.hpp"

namespace didban::services {
namespace {

/// Archive files are limited in size. Each is written in one read transaction, and the write-ahead log cannot
/// be checkpointed until that ends.
constexpr std::size_t fixes_a_file = 2'000'000;
constexpr std::size_t units_a_file = 5000;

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

std::int64_t fingerprint_of(const store::StoredDay& day, const std::multimap<fleet::UnitId, Period>& kept) {
    std::uint64_t sum = stable_hash(fmt::format("{} {}", day.segments, day.sum_of_ids));
    for (const auto& [unit, period] : kept) {
        sum += stable_hash(fmt::format("{} {} {}", unit, epoch_ms(period.from), epoch_ms(period.to)));
    }
    return static_cast<std::int64_t>(sum >> 1);
}

class RetentionJob {
public:
    RetentionJob(const Workspace& workspace, store::Store& store, Pipeline& pipeline,
                 const std::stop_token& stop, std::atomic<std::uint64_t>& expired)
        : workspace_(workspace), store_(store), pipeline_(pipeline), stop_(stop), expired_(expired) {}

    /// Returns true if it found fixes to remove. The fixes of an incident stay for ever, so a day that has
    /// nothing else is noted, and is not read again until its segments or its incidents change.
    bool expire_fixes(const store::StoredDay& stored) {
        const Period day = stored.period;
        const auto kept = store_.retention_repository().incident_periods(day);
        const std::string checkpoint = "expired/" + to_rfc3339(day.from).substr(0, 10);
        const std::int64_t fingerprint = fingerprint_of(stored, kept);
        if (store_.checkpoints().get(checkpoint) == fingerprint) {
            return false;
        }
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
        if (all.empty()) {
            commit_while([&](store::Store& writer) {
                writer.checkpoints().set(checkpoint, fingerprint);
                return false;
            });
        }
        return !all.empty();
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

    void expire_held_messages(Time cutoff) {
        commit_while([&](store::Store& writer) {
            writer.held_messages().remove_before(cutoff);
            return false;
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

    void commit_while(const std::function<bool(store::Store&)>& step) {
        if (!commit_in_steps(pipeline_, stop_, step)) {
            throw Stopped();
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
        // The second pass reads only what the first has left of each day, and notes the days that are done.
        bool has_found_fixes = true;
        for (int pass = 0; pass < 2 && std::exchange(has_found_fixes, false); ++pass) {
            for (const store::StoredDay& day : store.retention_repository().days_with_fixes(cutoff)) {
                has_found_fixes |= job.expire_fixes(day);
            }
        }
        for (const Period day : store.retention_repository().days_with_events(cutoff)) {
            job.expire_events(day);
        }
        job.expire_statuses(cutoff);
        job.expire_held_messages(cutoff);
    } catch (const Stopped&) {
        return;
    }
    spdlog::info("retention removed {} fixes from before {}", expired_fixes - before, to_rfc3339(cutoff));
}

}  // namespace didban::services
