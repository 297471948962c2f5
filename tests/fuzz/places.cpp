#include <cstdint>
#include <cstdlib>

#include "../places/made_up_town.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

bool is_sound(const Result& result) {
    bool has_text = is_utf8(result.name) && !result.matched.empty();
    for (const MatchedName& match : result.matched) {
        has_text &= is_utf8(match.text);
    }
    return has_text && result.radius_m > 0 && std::abs(result.position.lat.degrees()) <= 90;
}

}  // namespace
}  // namespace didban::places

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace didban::places;
    try {
        const Query query{std::string(reinterpret_cast<const char*>(data), size), at(0, 0)};
        for (const Result& result : find_places(town(), query)) {
            if (!is_sound(result)) {
                std::abort();
            }
        }
    } catch (const didban::InputError& error) {
        if (!didban::is_utf8(error.what())) {
            std::abort();
        }
    }
    return 0;
}
