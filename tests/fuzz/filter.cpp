#include <cstdint>
#include <cstdlib>

#include "geo/projection.hpp"
#include "layers/filter/binding.hpp"
#include "layers/filter/evaluation.hpp"
#include "layers/filter/narrowing.hpp"
#include "layers/filter/parser.hpp"
#include "util/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace didban;
    using enum FieldType;
    const LayerSchema schema{
        .name = "made_up",
        .fields = {{"code", text}, {"count", integer}, {"flow", real}, {"open", boolean}, {"time", time}}};
    const std::vector<Value> values{std::string("کش-001"), std::int64_t{3}, Value(), true, from_epoch_ms(0)};
    const Position point{Latitude::degrees(35.7), Longitude::degrees(51.4)};
    try {
        layers::FilterExpression filter =
            layers::parse_filter({reinterpret_cast<const char*>(data), size}, Projection::uris().front());
        store::Selection selection;
        layers::narrow_place_and_codes(filter, selection);
        layers::bind_filter(filter, schema);
        // A feature that passes the filter must also be in the selection that was taken from it.
        if (layers::passes_filter(filter, {point, {}, values}) &&
            !(selection.wants("کش-001") && selection.wants(point))) {
            std::abort();
        }
    } catch (const InputError& error) {
        if (!is_utf8(error.what())) {
            std::abort();
        }
    }
    return 0;
}
