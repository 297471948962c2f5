#include "registry/devices.hpp"

#include "codes/calendar.hpp"
#include "registry/asset_editor.hpp"

namespace didban::registry {
namespace {

std::optional<Time> start_of(const BindingRequest& request) {
    return request.from ? std::optional(parse_time(*request.from).time) : std::nullopt;
}

Time end_of(const BindingRequest& request) {
    return request.to ? parse_time(*request.to).end : latest_time;
}

const std::string& required(const std::optional<std::string>& part, std::string_view name) {
    if (!part) {
        refuse("'{}' is missing", name);
    }
    return *part;
}

}  // namespace

bool bind_device(AssetStore& assets, const Standards& standards, const BindingRequest& request,
                 const Stamp& stamp) {
    const Identity device = identify(required(request.device, "device"), standards);
    const Asset unit = look_up(assets, standards, required(request.unit, "unit"), AssetLayer::units);
    check_not_retired(unit);
    return assets.bind(device, unit.code, start_of(request), end_of(request), stamp);
}

void unbind_device(AssetStore& assets, const Standards& standards, const BindingRequest& request,
                   const Stamp& stamp) {
    const Identity device = identify(required(request.device, "device"), standards);
    if (!assets.unbind(device, {start_of(request).value_or(stamp.time), end_of(request)}, stamp)) {
        throw NotFound(
            fmt::format("{} is not bound to a unit {}", device.key, request.from ? "in that period" : "now"));
    }
}

std::vector<Binding> find_bindings(AssetStore& assets, const Standards& standards,
                                   const BindingRequest& request) {
    const std::string device = request.device ? identify(*request.device, standards).key : "";
    const std::string unit =
        request.unit ? look_up(assets, standards, *request.unit, AssetLayer::units).code : "";
    const Period period{start_of(request).value_or(earliest_time), end_of(request)};
    std::vector<Binding> bindings = assets.bindings();
    std::erase_if(bindings, [&](const Binding& binding) {
        return (request.device && binding.device != device) || (request.unit && binding.unit != unit) ||
               binding.period.to < period.from || binding.period.from > period.to;
    });
    return bindings;
}

}  // namespace didban::registry
