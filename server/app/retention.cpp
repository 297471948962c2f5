#include "app/retention.hpp"

#include <spdlog/spdlog.h>

#include <thread>

#include "core/file.hpp"
#include "core/hash.hpp"
#include "gis/export.hpp"
#include "ingest/pipeline.hpp"
#include "store/expiry.hpp"
#include "store/packing.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

/// An archive file is written from one view of the store, which keeps the write-ahead log from being folded
/// in meanwhile.
constexpr std::size_t fixes_a_file = 2'000'000;
constexpr std::size_t units_a_file = 5000;
constexpr std::chrono::milliseconds longest_commit = 20ms;

struct Stopped {};

/// Tells whether a unit's fixes are still the ones that were archived.
struct Digest {
    std::size_t fixes = 0;
    std::uint64_t sum = 0;

    void add(const Fix& fix) {
        ++fixes;
        sum += stable_hash(pack(fix));
    }
    bool operator==(const Digest&) const = default;
};

struct Lot {
    std::string code;
    Digest digest;
};

class Reaper {
public:
    Reaper(const Workspace& workspace, Store& store, Pipeline& pipeline, const std::stop_token& stop,
           std::atomic<std::uint64_t>& expired)
        : workspace_(workspace), store_(store), pipeline_(pipeline), stop_(stop), expired_(expired) {}

    void expire_fixes(Period day) {
        const auto kept = store_.expiry().incident_periods(day);
        LayerQuery query{{.period = day}, true};
        query.selection.passes = [&](UnitId unit, const Fix& fix) {
            const auto [first, end] = kept.equal_range(unit);
            return std::none_of(first, end,
                                [&](const auto& entry) { return entry.second.contains(fix.time); });
        };
        std::map<UnitId, Lot> all;
        store_.read([&] { all = digests(query.selection); });
        for (auto next = all.begin(); next != all.end();) {
            query.selection.codes.clear();
            for (std::size_t fixes = 0;
                 next != all.end() && fixes < fixes_a_file && query.selection.codes.size() < units_a_file;
                 ++next) {
                fixes += next->second.digest.fixes;
                query.selection.codes.push_back(next->second.code);
            }
            std::map<UnitId, Lot> lots;
            archive("positions", query, [&] { lots = digests(query.selection); });
            remove(lots, query.selection);
        }
    }

    void expire_events(Period day) {
        std::int64_t last = 0;
        archive("events", {{.period = day}}, [&] { last = store_.expiry().last_event(day); });
        commit_while([&](Store& writer) { return writer.expiry().remove_some_events(day, last); });
    }

    void expire_statuses(Time cutoff) {
        std::vector<UnitId> units = store_.expiry().units_with_statuses_before(cutoff);
        commit_while([&](Store& writer) {
            if (!units.empty()) {
                writer.expiry().remove_statuses(units.back(), cutoff);
                units.pop_back();
            }
            return !units.empty();
        });
    }

private:
    std::map<UnitId, Lot> digests(const Selection& selection) {
        std::map<UnitId, Lot> lots;
        store_.archive().for_each_fix(selection, [&](const UnitRecord& unit, std::span<const Fix> fixes) {
            check_stop();
            Lot& lot = lots.try_emplace(unit.id, Lot{unit.code}).first->second;
            std::ranges::for_each(fixes, [&](const Fix& fix) { lot.digest.add(fix); });
        });
        return lots;
    }

    /// `take_stock` sees the store as the file does. The file is synced before this returns.
    void archive(const std::string& name, const LayerQuery& query, const std::function<void()>& take_stock) {
        std::unique_ptr<FeatureSink> file;
        if (!workspace_.settings.archive_folder.empty()) {
            const std::filesystem::path folder = workspace_.path_of(workspace_.settings.archive_folder);
            make_folder(folder);
            for (int number = 1; !file; ++number) {
                const auto path =
                    folder / fmt::format("{}-{}-{}.gpkg", name,
                                         to_rfc3339(query.selection.period.from).substr(0, 10), number);
                file = std::filesystem::exists(path) ? nullptr : open_export(path);
            }
        }
        store_.read([&] {
            take_stock();
            if (const Layer& layer = find_layer(name); file) {
                layer.read(layer.schema, workspace_.context(store_), query, *file);
                file->finish();
            }
        });
    }

    void remove(std::map<UnitId, Lot> lots, const Selection& selection) {
        commit_while([&](Store& writer) {
            if (const auto lot = lots.empty() ? decltype(lots)::node_type() : lots.extract(lots.begin())) {
                const auto leaves = std::bind_front(selection.passes, lot.key());
                Digest now;
                for (const Fix& fix : writer.ledger().fixes(lot.key(), selection.period)) {
                    if (leaves(fix)) {
                        now.add(fix);
                    }
                }
                // Otherwise a late fix has come since, and the unit waits for the next day's round.
                if (now == lot.mapped().digest) {
                    expired_ += writer.remove_fixes(lot.key(), selection.period, leaves);
                }
            }
            return !lots.empty();
        });
    }

    /// Runs `step` until it says that nothing is left, leaving the store to ingest at least half of the time.
    void commit_while(const std::function<bool(Store&)>& step) {
        for (bool more = true; more; std::this_thread::sleep_for(longest_commit)) {
            check_stop();
            pipeline_.commit(clock_now(), [&](Intake& intake) {
                for (const Deadline deadline = after(longest_commit); more && !passed(deadline);) {
                    more = step(intake.store());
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
    Store& store_;
    Pipeline& pipeline_;
    const std::stop_token& stop_;
    std::atomic<std::uint64_t>& expired_;
};

}  // namespace

void expire(const Workspace& workspace, Store& store, Pipeline& pipeline, Time cutoff,
            const std::stop_token& stop, std::atomic<std::uint64_t>& expired_fixes) {
    Reaper reaper(workspace, store, pipeline, stop, expired_fixes);
    const std::uint64_t before = expired_fixes;
    try {
        for (const Period day : store.expiry().days_with_fixes(cutoff)) {
            reaper.expire_fixes(day);
        }
        for (const Period day : store.expiry().days_with_events(cutoff)) {
            reaper.expire_events(day);
        }
        reaper.expire_statuses(cutoff);
    } catch (const Stopped&) {
        return;
    }
    spdlog::info("retention removed {} fixes from before {}", expired_fixes - before, to_rfc3339(cutoff));
}

}  // namespace didban
