#pragma once

#include <cstddef>
#include <string>
#include <unordered_map>

namespace didban::decode {

/// A cache of the most recently used keys. It keeps at least `capacity` of them, and at most twice that.
template <typename Value>
class Recent {
public:
    explicit Recent(std::size_t capacity) : capacity_(capacity) {}

    /// Returns the key's value, and makes it from `arguments` if it is missing. The reference is valid until
    /// the next call.
    template <typename... Arguments>
    Value& use(const std::string& key, const Arguments&... arguments) {
        if (const auto found = newer_.find(key); found != newer_.end()) {
            return found->second;
        }
        auto kept = older_.extract(key);
        if (newer_.size() >= capacity_) {
            older_.swap(newer_);
            newer_.clear();
        }
        return kept ? newer_.insert(std::move(kept)).position->second
                    : newer_.try_emplace(key, arguments...).first->second;
    }

private:
    std::size_t capacity_;
    std::unordered_map<std::string, Value> newer_;
    std::unordered_map<std::string, Value> older_;
};

}  // namespace didban::decode
