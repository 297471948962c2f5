#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace didban::fleet {

struct Sender;

/// Saves reading the code of every message. A slot holds its text in one cache line, because with thousands
/// of units taking turns, the pointers of a standard map were the largest cost of a fix. It may forget.
class SpellingCache {
public:
    Sender* find(std::string_view id) {
        const Slot& slot = slot_for(id);
        return slot.holds(id) ? slot.sender : nullptr;
    }

    void prefetch(std::string_view id) const {
        __builtin_prefetch(&slots_[std::hash<std::string_view>()(id) & (slots_.size() - 1)]);
    }

    void add(std::string_view id, Sender& sender) {
        if (id.size() > Slot().text.size()) {
            return;
        }
        if (++count_ > slots_.size() / 2) {
            slots_.assign(std::min(slots_.size() * 4, most_slots), {});
            count_ = 1;
        }
        Slot& slot = slot_for(id);
        slot = {&sender, static_cast<std::uint8_t>(id.size())};
        std::ranges::copy(id, slot.text.begin());
    }

private:
    static constexpr std::size_t most_slots = std::size_t{1} << 19;

    struct alignas(64) Slot {
        Sender* sender = nullptr;
        std::uint8_t size = 0;
        std::array<char, 55> text{};

        bool holds(std::string_view id) const { return id == std::string_view(text.data(), size); }
    };

    /// The slot that holds it, or else the free one where it belongs.
    Slot& slot_for(std::string_view id) {
        for (std::size_t place = std::hash<std::string_view>()(id);; ++place) {
            Slot& slot = slots_[place & (slots_.size() - 1)];
            if (slot.sender == nullptr || slot.holds(id)) {
                return slot;
            }
        }
    }

    std::vector<Slot> slots_ = std::vector<Slot>(2048);
    std::size_t count_ = 0;
};

}  // namespace didban::fleet
