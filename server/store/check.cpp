// Archive::check(), which reads the whole store for damage.
#include "dispatch/road_map.hpp"
#include "store/archive.hpp"
#include "store/journal.hpp"
#include "store/rows.hpp"
#include "store/segment_table.hpp"

namespace didban {
namespace {

constexpr std::size_t most_problems = 100;

void check_unit(SegmentTable& segments, const UnitRecord& unit, const Journal& journal, Findings& findings) {
    const auto found = journal.units.find(unit.id);
    const std::span<const Fix> unsealed =
        found != journal.units.end() ? found->second.fixes : std::span<const Fix>();
    findings.fixes += std::ssize(unsealed);
    std::optional<Fix> previous;
    segments.for_each({unit.id, unit.code}, {}, [&](const Segment& segment) {
        for (const Fix& fix : segment.fixes) {
            if (previous && !comes_before(*previous, fix)) {
                fail("its fix of {} is doubled or out of order", to_rfc3339(fix.time));
            }
            previous = fix;
            findings.fixes += std::ranges::binary_search(unsealed, fix, comes_before) ? 0 : 1;
        }
    });
}

}  // namespace

Findings Archive::check() {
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
    std::vector<UnitRecord> units;
    Journal journal;
    inspect("the units", [&] { units = read_units(database_); });
    inspect("the journal", [&] { journal = read_journal(database_, [](const Entry&) { return true; }); });
    SegmentTable segments(database_, track_gap_);
    for (const UnitRecord& unit : units) {
        inspect(unit.code, [&] { check_unit(segments, unit, journal, findings); });
    }
    inspect("the roads", [&] {
        if (const std::string packed = roads(); !packed.empty()) {
            unpack_roads(packed);
        }
    });
    inspect("the incidents",
            [&] { findings.incidents = database_.integer("SELECT count(*) FROM incidents"); });
    findings.units = std::ssize(units);
    return findings;
}

}  // namespace didban
