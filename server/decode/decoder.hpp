#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "decode/limits.hpp"
#include "decode/mapping/mapping.hpp"
#include "decode/report.hpp"

namespace didban::decode {

/// Chooses a message's format by its topic, and reads it. Use each Decoder from one thread only.
class Decoder {
public:
    /// The first mapping whose topic fits is used, ahead of every built-in topic but avl/ID/status.
    explicit Decoder(std::vector<Mapping> mappings = {});
    ~Decoder();

    /// Returns the MQTT topic filters to subscribe to.
    std::vector<std::string> subscriptions() const;

    /// Uses these mappings from the next message on. Any thread may call this function, the one above and the
    /// one below.
    void replace_mappings(std::vector<Mapping> mappings);

    /// Returns subscriptions() if the mappings have been replaced since the last call.
    std::optional<std::vector<std::string>> take_new_subscriptions();

    /// These return the mappings that were read from settings. Any thread may call them.
    std::vector<Mapping> mappings() const;
    std::vector<MappingVersion> mapping_versions() const;

    /// Takes the mappings of the other decoder. Returns false if it has them already.
    bool follow_mappings_of(const Decoder& other);

    /// Replaces the contents of `out`. Bad input becomes problems, never an exception. `received` gives a
    /// date to formats that send only a time of day.
    void decode(std::string_view topic, std::string_view payload, Time received, Decoded& out);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace didban::decode
