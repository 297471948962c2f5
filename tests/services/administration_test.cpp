// Tests of the services with which an administrator or a GIS officer looks after a data folder.
#include "services/authentication/accounts.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/authentication/tracker_credentials.hpp"
#include "services/imports/file_import.hpp"
#include "services/imports/position_import.hpp"
#include "services/maintenance/backup.hpp"
#include "services/maintenance/retention.hpp"
#include "util/embedded.hpp"
#include "util/file.hpp"
#include "workspace_fixture.hpp"

namespace didban::test {
namespace {

namespace fs = std::filesystem;
using namespace services;
using namespace std::chrono_literals;
using access::Role;
using registry::AssetLayer;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::SizeIs;

Settings settings_from(std::string_view text) {
    const TempDir folder;
    replace_file(folder / "didban.toml", text);
    return load_settings(folder / "didban.toml");
}

TEST(SettingsFile, TheShippedFileHoldsTheDefaults) {
    const Settings shipped = settings_from(embedded_file("data/didban.toml"));
    const Settings defaults = load_settings(TempDir() / "missing.toml");
    EXPECT_EQ(shipped.http_listen, defaults.http_listen);
    EXPECT_EQ(shipped.mqtt_listen, defaults.mqtt_listen);
    EXPECT_EQ(shipped.session, defaults.session);
    EXPECT_EQ(shipped.retention, defaults.retention);
    EXPECT_EQ(shipped.rules.track_gap, defaults.rules.track_gap);
}

TEST(SettingsFile, ReadsPersianDigitsAndDevicesInAnySpelling) {
    const Settings settings = settings_from(
        "edition = 1398\n[retention]\ndays = \"۹۰\"\n[devices.m6073]\nspeed_unit = \"knots\"\n");
    EXPECT_EQ(settings.edition, Edition::y1398);
    EXPECT_EQ(settings.retention, std::chrono::days(90));
    EXPECT_EQ(settings.speed_units.at("M-6073"), "knots");
}

TEST(SettingsFile, NamesTheLineAndTheCauseOfAMistake) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"[http]\nlistn = \"x\"", "line 2: 'listn' is not a setting here; did you mean 'listen'?"},
        {"\n[retention]\ndays = -1", "line 3: 'days' must be a number from 0 to 36500"},
        {"[mqtt]\nreceipts = \"yes\"", "line 2: 'receipts' must be true or false"},
        {"http = 8080", "line 1: 'http' must be a [section]"},
        {"[map]\ntile_url = \"tiles\"", "line 2: 'tile_url' must be an address"},
        {"\n[http", "line 2"},
        {"# \xe1\xc7", "is not in UTF-8"}};
    for (const auto& entry : cases) {
        EXPECT_THAT(refusal([&] { settings_from(entry.first); }), HasSubstr(entry.second));
    }
}

class Authentication : public WithWorkspace {
protected:
    static http::Request request(const std::string& header = "", const std::string& value = "") {
        return {.headers = {{header, value}}, .peer = "127.0.0.1"};
    }

    Role role_of_token(const std::string& secret) {
        return authenticator.identify(request("Authorization", "Bearer " + secret)).role;
    }

    bool accepts_tracker(const std::string& id, const std::string& secret) {
        return authenticator.has_tracker_password(request("Authorization", "Bearer " + secret), id);
    }

    const std::string password = "made-up password";
    Accounts accounts{workspace};
    Authenticator authenticator{workspace, pipeline, true};
};

TEST_F(Authentication, OnlyALocalServerWithNoAccountIsOpen) {
    EXPECT_EQ(authenticator.identify(request()).role, Role::administrator);
    EXPECT_EQ(Authenticator(workspace, pipeline, false).identify(request()).role, Role::anyone);
    accounts.add("sara", Role::viewer, password);
    EXPECT_EQ(authenticator.identify(request()).role, Role::anyone);
}

TEST_F(Authentication, RefusesWeakPasswordsRepeatedNamesAndRemovingTheLastAccount) {
    // Seven Persian letters take fourteen bytes, but it is the letters that count.
    EXPECT_THAT(refusal([&] { accounts.add("sara", Role::viewer, "گذرواژه"); }), HasSubstr("from 8 to 256"));
    EXPECT_THAT(refusal([&] { accounts.add("a:b", Role::viewer, password); }), HasSubstr("no colon"));
    EXPECT_THAT(accounts.add("sara", Role::viewer, password).password_hash, Not(HasSubstr(password)));
    EXPECT_THAT(refusal([&] { accounts.add("sara", Role::administrator, password); }), HasSubstr("already"));
    EXPECT_THAT(refusal([&] { accounts.set_role("reza", Role::viewer); }), HasSubstr("no account 'reza'"));
    EXPECT_THAT(refusal([&] { accounts.remove("sara"); }), HasSubstr("the last account"));
    EXPECT_EQ(accounts.all().at(0).role, Role::viewer);
}

TEST_F(Authentication, ASessionLastsUntilItsUserSignsOut) {
    accounts.add("sara", Role::dispatcher, password);
    const http::Request later =
        request("Cookie", "didban=" + authenticator.sign_in(request(), "sara", password));
    const RequestUser user = authenticator.identify(later);
    EXPECT_EQ(user.name, "sara");
    EXPECT_EQ(user.role, Role::dispatcher);
    authenticator.sign_out(user);
    EXPECT_FALSE(authenticator.still_has_role(later, user));
}

TEST_F(Authentication, ATokenFollowsItsAccountsRoleUntilItIsRevokedOrExpires) {
    accounts.add("sara", Role::dispatcher, password);
    const Accounts::NewToken token = accounts.add_token("sara", "QGIS", {});
    EXPECT_EQ(role_of_token(token.secret), Role::dispatcher);
    accounts.set_role("sara", Role::viewer);
    EXPECT_EQ(role_of_token(token.secret), Role::viewer);
    accounts.revoke_token(token.id);
    EXPECT_EQ(role_of_token(token.secret), Role::anyone);
    EXPECT_EQ(role_of_token(accounts.add_token("sara", "", -1s).secret), Role::anyone);
}

TEST_F(Authentication, ANewPasswordEndsTheOldOneAndItsSessions) {
    accounts.add("sara", Role::dispatcher, password);
    const std::string session = authenticator.sign_in(request(), "sara", password);
    ASSERT_EQ(role_of_token(session), Role::dispatcher);
    accounts.set_password("sara", "another password");
    EXPECT_EQ(role_of_token(session), Role::anyone);
    EXPECT_EQ(authenticator.sign_in(request(), "sara", password), "");
    EXPECT_NE(authenticator.sign_in(request(), "sara", "another password"), "");
}

TEST_F(Authentication, APasswordTypedAsANameStaysOutOfTheAuditLog) {
    accounts.add("sara", Role::dispatcher, password);
    EXPECT_EQ(authenticator.sign_in(request(), password, "sara"), "");
    const access::AuditEntry entry = accounts.audit_log({}, 1).at(0);
    EXPECT_EQ(entry.actor, "(no such account)");
    EXPECT_EQ(entry.outcome, "wrong password");
}

TEST_F(Authentication, RepeatedWrongPasswordsDelayThatAddressOnly) {
    accounts.add("sara", Role::dispatcher, password);
    const auto keep_mistyping = [&] {
        for (int attempt = 0; attempt < 20; ++attempt) {
            authenticator.sign_in(request(), "sara", "mistyped");
        }
    };
    EXPECT_THROW(keep_mistyping(), Throttled);
    EXPECT_NE(authenticator.sign_in({.peer = "127.0.0.2"}, "sara", password), "");
}

TEST_F(Authentication, TheFirstTrackerPasswordMakesEveryTrackerNeedItsOwn) {
    EXPECT_TRUE(accepts_tracker("M-6074", ""));
    const TrackerLogin login = add_tracker_credentials(workspace, {"m ۶۰۷۳"});
    EXPECT_EQ(login.username, "M-6073");
    EXPECT_TRUE(login.is_first);
    EXPECT_TRUE(accepts_tracker("m6073", login.password));
    EXPECT_FALSE(accepts_tracker("M-6074", login.password));
    EXPECT_FALSE(accepts_tracker("M-6074", ""));
    EXPECT_THAT(refusal([&] { add_tracker_credentials(workspace, {"didban"}); }),
                HasSubstr("the server's own"));
}

TEST_F(Authentication, ATrackersPasswordEndsWhenItIsReplacedOrRevoked) {
    const TrackerLogin first = add_tracker_credentials(workspace, {"M-6073"});
    EXPECT_THAT(refusal([&] { add_tracker_credentials(workspace, {"M-6073"}); }), HasSubstr("--replace"));
    const TrackerLogin second = add_tracker_credentials(workspace, {.device = "M-6073", .replace = true});
    EXPECT_FALSE(accepts_tracker("M-6073", first.password));
    EXPECT_TRUE(accepts_tracker("M-6073", second.password));
    revoke_tracker_credentials(workspace, "m6073");
    EXPECT_FALSE(accepts_tracker("M-6073", second.password));
    EXPECT_FALSE(accepts_tracker("M-6073", ""));
    write_mosquitto_rules(workspace, folder / "rules");
    EXPECT_THAT(read_file(folder / "rules" / "didban.passwords"), Not(HasSubstr("M-6073")));
}

using RegistryEditing = WithWorkspace;

TEST_F(RegistryEditing, RecordsWhoChangedWhatAndKeepsNothingOfARefusedEdit) {
    assets.create(AssetLayer::stations, {{{"code", "m607"}, {"name", "North"}}, here});
    const auto edit = [&](const Properties& values) {
        assets.edit({"M ۶۰۷"},
                    [&](const registry::Asset& /*stored*/) { return registry::AssetEdit{values}; });
    };
    edit({{"name", "South"}});
    EXPECT_THAT(refusal([&] {
                    edit({{"name", "East"}, {"phon", "1"}});
                }),
                HasSubstr("did you mean 'phone'?"));
    EXPECT_THAT(stored("stations", {"code", "name"}), ElementsAre("M-607 South"));
    const registry::AssetChange last = assets.history({"M-607"}).back();
    EXPECT_EQ(last.stamp.actor, "tester");
    EXPECT_EQ(last.before, Value("North"));
    EXPECT_EQ(last.after, Value("South"));
    EXPECT_EQ(assets.search("south", {}, 10).count, 1);
}

TEST_F(RegistryEditing, AStationWithUnitsStaysAndARetiredCodeIsNotReused) {
    assets.create(AssetLayer::stations, {{{"code", "M-607"}}, here});
    assets.create(AssetLayer::units, {{{"code", "M-6073"}, {"station", "M-607"}}});
    EXPECT_THROW(assets.retire({"M-607"}), Conflict);
    assets.retire({"M-6073"});
    EXPECT_TRUE(assets.retire({"M-607"}).retired);
    EXPECT_THROW(assets.create(AssetLayer::stations, {{{"code", "M-607"}}, here}), Conflict);
    assets.restore({"M-607"});
    EXPECT_THAT(stored("stations", {"code"}), ElementsAre("M-607"));
    EXPECT_THROW(assets.find({"M-608"}), NotFound);
}

TEST_F(RegistryEditing, AFirstBindingGivesTheDevicesPastToTheUnit) {
    assets.create(AssetLayer::units, {{{"code", "M-6073"}}});
    report("phone", here, clock_now() - 1min);
    EXPECT_TRUE(assets.bind({"phone", "m6073"}));
    EXPECT_FALSE(assets.bind({"phone", "M-6073"}));
    EXPECT_THAT(stored("positions", {"code"}), ElementsAre("M-6073"));
    assets.unbind({"phone"});
    EXPECT_THAT(stored("positions", {"code"}), ElementsAre("M-6073"));
    EXPECT_THAT(stored("units", {"code", "device"}), ElementsAre("M-6073 -"));
    EXPECT_THROW(assets.unbind({"phone"}), NotFound);
}

class Importing : public WithWorkspace {
protected:
    fs::path file_with(std::string_view text) {
        replace_file(folder / "rows.csv", text);
        return folder / "rows.csv";
    }

    const FindingsListener ignore = [](const fs::path&, const files::Table&,
                                       const std::vector<files::BadRow>&) {};
};

TEST_F(Importing, StoresNothingFromAFileWithABadRowUnlessItIsSkipped) {
    AssetImport request{.path = file_with("code,lat,lon\nM-607,35.7,51.4\nM-608,north,51.4\n")};
    EXPECT_EQ(import_asset_file(workspace, request, ignore).bad.at(0).number, 3);
    EXPECT_THAT(stored("stations", {"code"}), IsEmpty());

    request.skip_bad = true;
    request.dry_run = true;
    EXPECT_EQ(import_asset_file(workspace, request, ignore).counts.created, 1);
    EXPECT_THAT(stored("stations", {"code"}), IsEmpty());

    request.dry_run = false;
    EXPECT_EQ(import_asset_file(workspace, request, ignore).counts.created, 1);
    EXPECT_EQ(import_asset_file(workspace, request, ignore).counts.unchanged, 1);
    EXPECT_THAT(stored("stations", {"code"}), ElementsAre("M-607"));
}

TEST_F(Importing, RowsKeepTheirAssignedCodesWhenTheFileIsReordered) {
    AssetImport request{.layer = AssetLayer::hydrants,
                        .path = file_with("name,lat,lon\nA,35.7,51.4\nB,35.8,51.4\n"),
                        .codes = {"کش-999", "1"}};
    import_asset_file(workspace, request, ignore);
    request.path = file_with("name;lat;lon\nC;35.9;51.4\nB;۳۵٫۸;51.4\nA;35.7;51.4\n");
    import_asset_file(workspace, request, ignore);
    EXPECT_THAT(stored("hydrants", {"name", "code"}),
                ElementsAre("A کش-999#100001", "B کش-999#100002", "C کش-999#100003"));
}

TEST_F(Importing, AFaultOfTheWholeFileNamesTheFile) {
    EXPECT_THAT(refusal([&] { import_asset_file(workspace, {.path = file_with("")}, ignore); }),
                HasSubstr("rows.csv: it is empty"));
}

TEST_F(Importing, PositionsAreSortedAndStoredOnce) {
    const PositionFile file = read_position_file(
        file_with("time,lat,lon\n1404/10/15 11:31,35.701,51.4\n1404/10/15 11:30,35.7,51.4\n"),
        {.target = "positions"}, "m6073", {}, ignore);
    const files::Progress quiet = files::ReadOptions().progress;
    EXPECT_EQ(import_positions(workspace, file.reports, true, quiet).stored, 2);
    EXPECT_THAT(stored("positions", {"code"}), IsEmpty());
    EXPECT_EQ(import_positions(workspace, file.reports, false, quiet).stored, 2);
    EXPECT_EQ(import_positions(workspace, file.reports, false, quiet).duplicates, 2);
    EXPECT_THAT(stored("positions", {"code", "time"}),
                ElementsAre("M-6073 2026-01-05T08:00:00Z", "M-6073 2026-01-05T08:01:00Z"));
}

class Backups : public WithWorkspace {
protected:
    std::vector<std::string> notices;
    const Notify notify = [this](const std::string& sentence) { notices.push_back(sentence); };
    const Workspace other{folder / "other"};
};

TEST_F(Backups, RestoreTheFixesAndSettingsIntoAnotherFolderAndKeepItsOldStore) {
    report("M-6073", here);
    replace_file(workspace.folder / "didban.toml", "edition = 1398\n");
    const Backup backup = back_up(workspace, folder / "copy.sqlite");
    EXPECT_THAT(backup.findings.problems, IsEmpty());
    EXPECT_EQ(fs::status(backup.file).permissions(), fs::perms::owner_read | fs::perms::owner_write);

    other.open_store(store::Store::Missing::create);
    restore_backup(other, backup.file, notify);
    EXPECT_THAT(notices, ElementsAre(HasSubstr("The old store is kept as")));
    EXPECT_EQ(check_workspace(other, notify).fixes, 1);
    EXPECT_EQ(Workspace(other.folder).settings.edition, Edition::y1398);
}

TEST_F(Backups, NeverReplaceAGoodStoreByMistake) {
    EXPECT_THAT(refusal([&] { back_up(workspace, workspace.store_file()); }), HasSubstr("the store itself"));
    RegistryService(other, "tester").create(AssetLayer::units, {{{"code", "M-6073"}}});
    replace_file(folder / "notes.txt", "This is not a database.");
    EXPECT_THAT(refusal([&] { restore_backup(other, folder / "notes.txt", notify); }),
                HasSubstr("nothing was changed"));
    EXPECT_THAT(refusal([&] { restore_backup(other, folder / "missing", notify); }),
                HasSubstr("there is no backup"));
    EXPECT_EQ(check_workspace(other, notify).units, 1);
}

class Expiry : public WithWorkspace {
protected:
    void SetUp() override {
        for (const Time time : {cutoff - 1min, cutoff - 1ms, cutoff, cutoff + 1min}) {
            report("M-6073", here, time);
        }
        pipeline.commit(cutoff + 1h, [](IngestTransaction& transaction) { transaction.store().seal_all(); });
    }

    void run(const std::stop_token& stop = {}) {
        store::Store store = workspace.open_store();
        expire(workspace, store, pipeline, cutoff, stop, expired);
    }

    const Time cutoff = utc("2026-01-05T00:00:00Z");
    std::atomic<std::uint64_t> expired = 0;
};

TEST_F(Expiry, ArchivesAndDeletesOnlyTheFixesBeforeTheCutoff) {
    workspace.settings.archive_folder = "archive";
    run();
    EXPECT_EQ(expired, 2);
    EXPECT_THAT(stored("positions", {"time"}), ElementsAre("2026-01-05T00:00:00Z", "2026-01-05T00:01:00Z"));
    EXPECT_THAT(files::read_table(workspace.path_of("archive/positions-2026-01-04-1.gpkg"), {}).records,
                SizeIs(2));
}

TEST_F(Expiry, DeletesNothingIfItIsStoppedOrCannotWriteTheArchive) {
    std::stop_source source;
    source.request_stop();
    run(source.get_token());

    replace_file(workspace.path_of("archive"), "A file is in the place of the folder.");
    workspace.settings.archive_folder = "archive";
    EXPECT_THROW(run(), std::runtime_error);
    EXPECT_THAT(stored("positions", {"time"}), SizeIs(4));
}

}  // namespace
}  // namespace didban::test
