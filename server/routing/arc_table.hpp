#pragma once

#include <array>
#include <vector>

#include "routing/road_map.hpp"

namespace didban::routing {

/// A value for each arc. It takes memory and time only for the arcs that are used, so a local search costs
/// the same on the map of a country as on that of a town.
///
/// It is a hash table of small blocks, because the arcs of a street have consecutive numbers and are used
/// together.
template <typename Value>
class ArcTable {
public:
    /// The reference is valid until another arc is asked for.
    Value& operator[](Arc arc) {
        const std::uint32_t key = arc / block_size;
        const Slot& slot = slot_of(key);
        const std::uint32_t block = slot.key == key ? slot.block : add_block(key);
        return blocks_[block][arc % block_size];
    }

    /// Calls visit(arc, value) for every arc that was used, and for some neighbours that hold the default
    /// value.
    template <typename Visit>
    void for_each(Visit visit) const {
        for (const Slot& slot : slots_) {
            for (std::uint32_t index = 0; slot.key != no_key && index < block_size; ++index) {
                visit(slot.key * block_size + index, blocks_[slot.block][index]);
            }
        }
    }

private:
    static constexpr std::uint32_t block_size = 8;
    static constexpr std::uint32_t no_key = ~std::uint32_t{0};

    struct Slot {
        std::uint32_t key = no_key;
        std::uint32_t block = 0;
    };

    /// Returns the slot that holds the key, or the empty slot where it belongs.
    Slot& slot_of(std::uint32_t key) {
        const std::size_t mask = slots_.size() - 1;
        std::size_t index = (key * 0x9E37'79B9'7F4A'7C15ULL >> 32) & mask;
        while (slots_[index].key != key && slots_[index].key != no_key) {
            index = (index + 1) & mask;
        }
        return slots_[index];
    }

    /// It is kept out of line, so that the compiler can inline the far more frequent look-up.
    [[gnu::noinline]] std::uint32_t add_block(std::uint32_t key) {
        if (2 * blocks_.size() >= slots_.size()) {
            grow();
        }
        const auto block = static_cast<std::uint32_t>(blocks_.size());
        slot_of(key) = {key, block};
        blocks_.emplace_back();
        return block;
    }

    void grow() {
        std::vector<Slot> old(2 * slots_.size());
        old.swap(slots_);
        for (const Slot& slot : old) {
            if (slot.key != no_key) {
                slot_of(slot.key) = slot;
            }
        }
    }

    /// The number of slots is a power of two, and at least half of them are empty.
    std::vector<Slot> slots_ = std::vector<Slot>(256);
    std::vector<std::array<Value, block_size>> blocks_;
};

}  // namespace didban::routing
