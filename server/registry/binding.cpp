#include "registry/binding.hpp"

#include "codes/persian.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::registry {

Identity identify(std::string_view typed, const Standards& standards) {
    constexpr std::size_t longest_key = 128;
    // Radio codes are not identities, so a device named 999 stays a device.
    if (auto code = try_parse_code(typed, standards); code && code->kind != CodeKind::radio) {
        return {code->text, std::move(code)};
    }
    const std::string plain = is_utf8(typed) ? normalize(typed) : std::string(typed);
    const std::string_view name = trim(plain);
    if (name.empty()) {
        refuse("the identifier is blank");
    }
    std::string key = printable(name, longest_key + 1);
    if (key.size() > longest_key) {
        key = fmt::format("{}{:016x}", printable(name, longest_key - 24), stable_hash(name));
    }
    return {key, std::nullopt};
}

}  // namespace didban::registry
