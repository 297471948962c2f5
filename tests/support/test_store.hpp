#pragma once

#include "store/postgres/postgres.hpp"
#include "store/store.hpp"
#include "support/support.hpp"

namespace didban::test {

using namespace store;

/// A new, empty store: a SpatiaLite file, or a database on the server that DIDBAN_TEST_POSTGRES names. The
/// same tests thus run against both; tests/end_to_end/test_cluster.py starts that server.
class TestStore {
public:
    static const char* server() { return std::getenv("DIDBAN_TEST_POSTGRES"); }

    TestStore() : address_(folder_ / "didban.sqlite") {
        if (server() != nullptr) {
            const std::string name = std::filesystem::path(address_).parent_path().filename();
            Postgres(server() + std::string("/postgres"))
                .run_script(fmt::format(R"(CREATE DATABASE "{}" TEMPLATE gis)", name));
            address_ = fmt::format("{}/{}", server(), name);
        }
    }

    const std::string& address() const { return address_; }
    Store open(Duration track_gap) const { return {address_, Store::Missing::create, track_gap}; }

private:
    TempDir folder_;
    std::string address_;
};

}  // namespace didban::test
