// Imports while a server runs. The tests take the server's steps themselves, and look between them.
#include <future>
#include <thread>

#include "services/imports/file_import.hpp"
#include "services/imports/staging/import_steps.hpp"
#include "store/database.hpp"
#include "util/file.hpp"
#include "workspace_fixture.hpp"

namespace didban::test {
namespace {

class StagedImport : public WithWorkspace {
protected:
    StagedImport() { server->announce_server(); }

    static std::string hydrant_code(int number) { return fmt::format("کش-001#1{:05}", number); }

    /// Returns a file of hydrants on a line that runs north.
    static std::string hydrants(int first, int last, std::string_view name, double lon) {
        std::string text = "code,name,lat,lon\n";
        for (int number = first; number <= last; ++number) {
            text += fmt::format("{},{},{:.4f},{}\n", hydrant_code(number), name, 35 + number * 1e-4, lon);
        }
        return text;
    }

    void start_import(const std::string& text) {
        request.path = folder / "rows.csv";
        request.reading.progress = [](std::string_view, std::size_t) {};
        replace_file(request.path, text);
        import = std::async(std::launch::async,
                            [this] { return services::import_asset_file(workspace, request, [](auto&&...) {});
    });
    while (!server->staged_imports().committed() &&
           import.wait_for(Duration(1)) != std::future_status::ready) {
    }
}

    bool step() {
    bool has_more = false;
    pipeline.commit(clock_now(), [&](services::IngestTransaction& transaction) {
        has_more = services::apply_import_step(workspace, transaction);
    });
    return has_more;
}

services::AssetImportResult finish_import() {
    while (step()) {
    }
    return import.get();
}

/// Returns how many hydrants have each name.
std::map<std::string, int> names(const std::optional<Box>& box = {}) {
    std::map<std::string, int> counts;
    std::string previous;
    const auto count = [&](const registry::Asset& asset) {
        EXPECT_LT(std::exchange(previous, asset.code), asset.code);
        ++counts[to_text(lookup(asset.fields, "name"))];
    };
    store::Store reader = workspace.open_store();
    reader.read([&] { reader.assets().for_each(registry::AssetLayer::hydrants, count, box); });
    return counts;
}

static Box around(double lon) {
    return {Latitude::degrees(34), Longitude::degrees(lon - 0.01), Latitude::degrees(36),
            Longitude::degrees(lon + 0.01)};
}

void edit(int number, const Properties& values) {
    assets.edit({hydrant_code(number)}, [&](const registry::Asset&) { return registry::AssetEdit{values}; });
}

using Names = std::map<std::string, int>;

services::AssetImport request{registry::AssetLayer::hydrants};
std::future<services::AssetImportResult> import;
/// It ends before `import`, which then finishes by itself even if a test has failed.
std::optional<store::Store> server = workspace.open_store();
};  // namespace

TEST_F(StagedImport, IsSeenWholeAfterEveryStep) {
    start_import(hydrants(1, 100, "old", 51));
    finish_import();
    start_import(hydrants(41, 150, "new", 52));
    int steps = 0;
    for (bool has_more = true; has_more; ++steps) {
        EXPECT_EQ(names(), (Names{{"old", 40}, {"new", 110}}));
        EXPECT_EQ(names(around(51)), (Names{{"old", 40}}));
        EXPECT_EQ(names(around(52)), (Names{{"new", 110}}));
        has_more = step();
    }
    EXPECT_GT(steps, 5);
    EXPECT_EQ(names(around(52)), (Names{{"new", 110}}));
    const files::ImportCounts counts = import.get().counts;
    EXPECT_EQ(std::pair(counts.created, counts.updated), std::pair(50UL, 60UL));
}

TEST_F(StagedImport, KeepsEditsThatComeAfterItsCommit) {
    start_import(hydrants(1, 100, "new", 51));
    step();
    for (const int number : {1, 100}) {
        edit(number, {{"name", "edited"}, {"lat", 35.0}, {"lon", 53.0}});
    }
    edit(99, {{"name", "renamed"}});
    EXPECT_THROW(assets.create(registry::AssetLayer::hydrants,
                               {{{"code", hydrant_code(98)}, {"lat", 35.0}, {"lon", 51.0}}}),
                 Conflict);
    finish_import();
    EXPECT_EQ(names(around(51)), (Names{{"new", 97}, {"renamed", 1}}));
    EXPECT_EQ(names(around(53)), (Names{{"edited", 2}}));
}

TEST_F(StagedImport, StartsAgainAfterEditsBeforeItsCommitAndAtLastKeepsThemOut) {
    int made = 0;
    int refused = 0;
    request.codes = {"کش-001", "1"};
    request.before_commit = [&](const files::ImportCounts&) {
        try {
            // This takes the code that the import has just chosen.
            assets.create(registry::AssetLayer::hydrants, {{{"code", hydrant_code(made + 1)},
                                                            {"name", "by hand"},
                                                            {"lat", 30.0 + made},
                                                            {"lon", 53.0}}});
            ++made;
        } catch (const store::StoreBusy&) {
            ++refused;
        }
    };
    start_import("name,lat,lon\nimported,35.1,51\nimported,35.2,51\n");
    finish_import();
    EXPECT_EQ(std::pair(made, refused), std::pair(2, 1));
    EXPECT_EQ(names(), (Names{{"by hand", 2}, {"imported", 2}}));
    edit(1, {{"name", "free again"}});
}

TEST_F(StagedImport, StoresNothingIfTheLastRowIsBad) {
    start_import(hydrants(1, 100, "new", 51) + hydrant_code(1) + ",again,35,51\n");
    EXPECT_EQ(finish_import().bad.size(), 1);
    EXPECT_EQ(names(), Names());
}

TEST_F(StagedImport, IsFinishedByItsCommandIfTheServerStops) {
    start_import(hydrants(1, 100, "new", 51));
    step();
    server.reset();
    import.get();
    EXPECT_FALSE(workspace.open_store().staged_imports().committed());
    EXPECT_EQ(names(around(51)), (Names{{"new", 100}}));
}

TEST_F(StagedImport, GivesNewUnitsTheFixesThatCameBeforeAndDuringIt) {
    report("heard-before", here);
    request.layer = registry::AssetLayer::units;
    start_import("code,device\nM-6013,first-heard-during\nM-6023,heard-before\nM-6033,\n");
    // The first step stores the units, and the first of the bindings.
    step();
    report("M-6033", here);
    report("first-heard-during", here);
    finish_import();
    EXPECT_THAT(stored("positions", {"code"}), testing::UnorderedElementsAre("M-6013", "M-6023", "M-6033"));
}

TEST(CommitLock, LetsUrgentWritersGoFirstButNotForEver) {
    using store::Priority;
    services::CommitLock lock;
    std::string order;
    {
        std::vector<std::jthread> writers;
        const services::CommitLock::Turn held(lock);
        const auto add_writer = [&](Priority priority, char name) {
            const std::uint64_t before = lock.waiting(priority);
            writers.emplace_back([&, priority, name] {
                const services::CommitLock::Turn turn(lock, priority);
                order += name;
            });
            while (lock.waiting(priority) == before) {
                std::this_thread::yield();
            }
        };
        add_writer(Priority::ordinary, '1');
        add_writer(Priority::ordinary, '2');
        for (int count = 0; count <= services::CommitLock::most_urgent_in_a_row; ++count) {
            add_writer(Priority::urgent, 'u');
        }
    }
    EXPECT_EQ(order, std::string(services::CommitLock::most_urgent_in_a_row, 'u') + "1u2");
}

}  // namespace didban::test
}  // namespace didban::test
