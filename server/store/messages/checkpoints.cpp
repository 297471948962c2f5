#include "store/messages/checkpoints.hpp"

#include "store/repositories/rows.hpp"

namespace didban::store {

std::optional<std::int64_t> Checkpoints::get(std::string_view name) {
    return get_meta(database_, name);
}

void Checkpoints::set(std::string_view name, std::int64_t value) {
    set_meta(database_, name, value);
}

}  // namespace didban::store
