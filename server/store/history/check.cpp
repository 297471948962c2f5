// HistoryReader::check(), which reads the whole store for damage.
#include <set>

#include "places/index/packing.hpp"
#include "routing/road_map.hpp"
#include "store/history/history_reader.hpp"
#include "store/repositories/place_repository.hpp"
#include "store/repositories/rows.hpp"
#include "store/tracks/journal.hpp"
#include "store/tracks/segments.hpp"

namespace didban::store {
namespace {

constexpr std::size_t most_problems = 100;

void check_unit(Segments& segments, const fleet::UnitRecord& unit, const Journal& journal,
                Findings& findings) {
    const auto found = journal.units.find(unit.id);
    const std::span<const fleet::Fix> unsealed =
        found != journal.units.end() ? found->second.fixes : std::span<const fleet::Fix>();
    findings.fixes += std::ssize(unsealed);
    std::optional<fleet::Fix> previous;
    segments.for_each({unit.id, unit.code}, {}, std::nullopt, [&](const std::vector<fleet::Fix>& sealed) {
        for (const fleet::Fix& fix : sealed) {
            if (previous && !fleet::comes_before(*previous, fix)) {
                fail("its fix of {} is doubled or out of order", to_rfc3339(fix.time));
            }
            previous = fix;
            findings.fixes += std::ranges::binary_search(unsealed, fix, fleet::comes_before) ? 0 : 1;
        }
    });
}

}  // namespace

Findings HistoryReader::check() {
    Findings findings;
    const auto inspect = [&](const std::string& what, const std::function<void()>& look) {
        try {
            look();
        } catch (const std::runtime_error& error) {
            if (findings.problems.size() < most_problems) {
                findings.problems.push_back(what + ": " + error.what());
            }
        }
    };
    inspect("the file", [&] { database_.check_structure(); });
    std::vector<fleet::UnitRecord> units;
    Journal journal;
    inspect("the units", [&] { units = read_units(database_); });
    inspect("the journal",
            [&] { journal = read_journal(database_, [](const fleet::JournalEntry&) { return true; }); });
    Segments segments(database_, track_gap_, Patience::long_query);
    // A shard that is down is one problem, however many units it holds.
    std::set<std::string> shard_problems;
    for (const fleet::UnitRecord& unit : units) {
        inspect(unit.code, [&] {
            try {
                check_unit(segments, unit, journal, findings);
            } catch (const ShardFailure& failure) {
                if (!failure.is_down()) {
                    throw;
                }
                shard_problems.emplace(failure.what());
            }
        });
    }
    findings.shards_down = shard_problems.size();
    findings.problems.insert(findings.problems.begin(), shard_problems.begin(), shard_problems.end());
    inspect("the roads", [&] {
        if (const std::string packed = roads(); !packed.empty()) {
            routing::unpack_roads(packed);
        }
    });
    inspect("the index of places", [&] {
        if (const std::string packed = PlaceRepository(database_).map_index(); !packed.empty()) {
            places::unpack_places(packed);
        }
    });
    inspect("the incidents",
            [&] { findings.incidents = database_.integer("SELECT count(*) FROM incidents"); });
    findings.units = std::ssize(units);
    return findings;
}

}  // namespace didban::store
