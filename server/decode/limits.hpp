#pragma once

#include <cstddef>

namespace didban::decode {

constexpr std::size_t max_message_bytes = std::size_t{256} * 1024;
constexpr std::size_t max_json_depth = 32;
constexpr std::size_t max_id_bytes = 200;
/// Further alarms of one report are dropped, and a longer name is cut.
constexpr std::size_t max_alarms = 8;
constexpr std::size_t max_alarm_name_bytes = 40;
/// Further problems of one message are not listed.
constexpr std::size_t max_problems = 100;
/// The last sentences of this many NMEA senders and AIS receivers are remembered.
constexpr std::size_t max_nmea_senders = 50'000;
constexpr std::size_t max_ais_receivers = 2'000;

}  // namespace didban::decode
