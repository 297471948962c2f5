#pragma once

#include "codes/standards.hpp"
#include "decode/report.hpp"
#include "fleet/unit.hpp"
#include "mqtt/subscriber.hpp"
#include "store/store.hpp"

// A message is acknowledged even if a setting does not let Didban store it. These functions keep it until the
// setting is mended. Call them only inside a commit.
namespace didban::services {

/// Keeps a report whose identifier is over the limit.
void hold_report(store::Store& store, const decode::Report& report, const mqtt::Message& message,
                 const fleet::Arrival& arrival, const Standards& standards);

/// Returns true if nothing could be read of the message, and another mapping might read it.
bool needs_other_mapping(const mqtt::Message& message, const decode::Decoded& decoded);
void hold_message(store::Store& store, const mqtt::Message& message, const fleet::Arrival& arrival);

/// Reads the payload that hold_report() has kept.
decode::Report read_held_report(const std::string& device, std::string_view payload);

}  // namespace didban::services
