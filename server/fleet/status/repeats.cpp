#include "fleet/status/repeats.hpp"

#include <vector>

#include "util/text.hpp"

namespace didban::fleet {
namespace {

/// After this time, the same code may be a new step, such as the 10-96 that leaves the scene.
constexpr Duration recent_repeat = std::chrono::minutes(5);
constexpr Duration oldest_repeat = std::chrono::hours(24);
constexpr std::size_t most_remembered_devices = 8;

}  // namespace

// The text has the form "device,time,signal;device,time,signal", with the newest word last.
Repeat note_last_word(std::string& last_words, const StatusEntry& entry, std::string_view signal) {
    const bool is_new_word =
        entry.source == StatusSource::tracker && entry.device != crew_page_device && !signal.empty();
    const std::string device = std::to_string(entry.device);
    Repeat repeat = Repeat::no;
    std::vector<std::string> kept;
    for (const std::string_view word : split(last_words, ';')) {
        const std::vector<std::string_view> parts = split(word, ',');
        if (parts.size() != 3) {
            continue;
        }
        const Duration age = entry.time - from_epoch_ms(whole_number(parts[1]).value_or(0));
        if (age > oldest_repeat) {
            continue;
        }
        if (!is_new_word || parts[0] != device) {
            kept.emplace_back(word);
        } else if (parts[2] == signal && age <= recent_repeat) {
            repeat = Repeat::recent;
        } else if (parts[2] == signal) {
            repeat = Repeat::old;
        }
    }
    if (is_new_word) {
        kept.push_back(fmt::format("{},{},{}", device, epoch_ms(entry.time), signal));
    }
    if (kept.size() > most_remembered_devices) {
        kept.erase(kept.begin());
    }
    last_words = join(kept, ";");
    return repeat;
}

}  // namespace didban::fleet
