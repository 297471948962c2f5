#include "checks.hpp"
#include "decode/json/osmand.hpp"

namespace {

std::vector<didban::decode::Mapping> mappings() {
    return didban::decode::parse_mappings(R"(
        mapping = [
          { use = "ttn" }, { use = "chirpstack" }, { use = "meshtastic" }, { use = "hsl" },
          { topic = "own/+", id = "{2}-{/id}", records = "/items", lat_lon = "/at", time = "/t", time_zone = "Asia/Tehran" },
        ])",
                                          "mappings");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace didban::fuzz;
    static didban::decode::Decoder decoder(mappings());
    const std::string_view text = as_text(data, size);
    for (const char* topic :
         {"avl/a/position", "avl/a/status", "avl/a/gpsd", "owntracks/a/b", "teltonika/1/data", "positions",
          "v3/a/devices/b/up", "application/a/device/b/event/up", "msh/a/2/json/b/c",
          "/hfp/v2/journey/ongoing/vp/bus/1/2", "own/a"}) {
        decode_and_check(decoder, topic, text, received);
    }
    decode_and_check(decoder, text, R"({"lat":1,"lon":2})", received);
    check(didban::decode::decode_osmand({}, "", text));
    decode_as_log(text);
    return 0;
}
