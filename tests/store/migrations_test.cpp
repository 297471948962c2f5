#include "store/sqlite/sqlite_migrations.hpp"
#include "support/support.hpp"
#include "util/file.hpp"

namespace didban::test {
namespace {

using namespace store;

using testing::HasSubstr;

struct Migrations : testing::Test {
    TempDir folder;
    std::filesystem::path path = folder / "didban.sqlite";

    void open_with(const std::vector<std::string>& later) {
        std::vector<std::string> scripts = built_in_migrations();
        scripts.insert(scripts.end(), later.begin(), later.end());
        Sqlite database(path, true);
        migrate(database, path, scripts);
    }

    std::int64_t ask(const std::string& sql) { return Sqlite(path, true).integer(sql); }
};

TEST_F(Migrations, ANewStoreIsSpatiaLiteWithAnIndexOnEveryGeometry) {
    open_with({});
    EXPECT_EQ(ask("SELECT count(*) FROM geometry_columns WHERE spatial_index_enabled AND srid = 4326"), 6);
    EXPECT_EQ(ask("SELECT journal_mode = 'wal' FROM pragma_journal_mode"), 1);
}

TEST_F(Migrations, AnOlderStoreRunsOnlyTheLaterScriptsAndKeepsItsData) {
    open_with({"CREATE TABLE notes (a); INSERT INTO notes VALUES (7)"});
    open_with({"this would fail", "ALTER TABLE notes ADD b DEFAULT 3"});
    EXPECT_EQ(ask("SELECT a * b FROM notes"), 21);
    EXPECT_EQ(ask("PRAGMA user_version"), built_in_migrations().size() + 2);
}

TEST_F(Migrations, AFailedOneLeavesTheOldVersion) {
    open_with({});
    EXPECT_THROW(open_with({"CREATE TABLE notes (a)", "this fails"}), SystemError);
    EXPECT_EQ(ask("SELECT count(*) FROM sqlite_schema WHERE name = 'notes'"), 0);
    EXPECT_EQ(ask("PRAGMA user_version"), built_in_migrations().size());
}

TEST_F(Migrations, ANewerStoreIsRefusedUntouched) {
    open_with({"CREATE TABLE notes (a)"});
    const std::string before = read_file(path);
    EXPECT_THAT(refusal([&] { open_with({}); }), HasSubstr("from a newer Didban"));
    EXPECT_TRUE(read_file(path) == before);
}

TEST_F(Migrations, AnotherProgramsDatabaseIsRefusedUntouched) {
    ask("CREATE TABLE parcels (a)");
    const std::string before = read_file(path);
    EXPECT_THAT(refusal([&] { open_with({}); }), HasSubstr("is not a Didban store"));
    EXPECT_TRUE(read_file(path) == before);
}

}  // namespace
}  // namespace didban::test
