#pragma once

#include "services/exports/layer_export.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/live/live_state.hpp"
#include "services/registry/registry_service.hpp"
#include "support/feature_table.hpp"
#include "support/support.hpp"

namespace didban::test {

/// A data folder with an empty store, and the pipeline and live state connected as a server connects them.
class WithWorkspace : public testing::Test {
protected:
    /// Commits a message that arrives at `time`.
    void publish(const std::string& topic, const std::string& payload, Time time = clock_now()) {
        pipeline.commit(time, [&](services::IngestTransaction& transaction) {
            transaction.take({topic, payload, payload.size()}, decoder, {time});
        });
    }

    void report(const std::string& id, Position position, Time time = clock_now()) {
        publish("avl/" + id + "/position",
                fmt::format(R"({{"time":"{}","lat":{},"lon":{}}})", to_rfc3339(time), position.lat.degrees(),
                            position.lon.degrees()),
                time);
    }

    /// Reads a layer from the store, and returns FeatureTable::lines() of it.
    std::vector<std::string> stored(const std::string& layer, const std::vector<std::string>& names) const {
        FeatureTable table;
        services::export_layer(workspace, layers::find_layer(layer), {.all_qualities = true}, table);
        return table.lines(names);
    }

    const Position here = at(35.7, 51.4);
    TempDir folder;
    services::Workspace workspace{folder / "data"};
    services::RegistryService assets{workspace, "tester"};
    decode::Decoder decoder;
    services::LiveState live_state{workspace.open_store(store::Store::Missing::create), workspace.standards,
                                   workspace.settings.rules, clock_now};
    services::Pipeline pipeline{workspace.open_store(), workspace.standards, workspace.settings.rules,
                                std::bind_front(&services::LiveState::announce, &live_state)};
};

}  // namespace didban::test
