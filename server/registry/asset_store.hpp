#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "registry/asset.hpp"
#include "registry/binding.hpp"

namespace didban::registry {

/// When a change was made, and by what: "import hydrants.xlsx", "command line", "api".
struct Stamp {
    Time time;
    std::string actor;
};

struct AssetChange {
    Stamp stamp;
    /// created, edited, retired, restored, bound or unbound.
    std::string action;
    /// For an edit or a binding, one change a field; `location` stands for the geometry.
    std::string field;
    Value before;
    Value after;
};

/// Where the registry keeps assets. Every call belongs to the caller's transaction.
class AssetStore {
public:
    virtual ~AssetStore() = default;

    /// Retired assets too. A unit that is tracked but was never registered is no asset.
    virtual std::optional<Asset> find(AssetLayer layer, std::string_view code) = 0;

    /// In order of code, retired assets too. With a box, only those whose bounds may touch it.
    virtual void for_each(AssetLayer layer, const std::function<void(const Asset&)>& take,
                          const std::optional<Box>& box = {}, std::string_view first_code = {}) = 0;

    /// Creates or replaces the asset and records what differs in its history. False, with nothing written,
    /// when nothing differs.
    virtual bool save(const Asset& asset, const Stamp& stamp) = 0;

    /// Oldest first.
    virtual std::vector<AssetChange> history(AssetLayer layer, std::string_view code) = 0;

    /// The extra columns that the layer's assets have, with the type that fits all their values.
    virtual std::vector<Field> extra_fields(AssetLayer layer) = 0;

    /// By device, then time.
    virtual std::vector<Binding> bindings() = 0;

    /// Binds a device to a registered unit, cutting back its other bindings, and moves its stored fixes of
    /// that period to the unit. With no `from`, a device that was never bound is bound for all its past, and
    /// any other from the stamp's time. False when it was so bound already.
    virtual bool bind(const Identity& device, std::string_view unit, std::optional<Time> from,
                      std::optional<Time> to, const Stamp& stamp) = 0;

    /// Leaves the device unassigned for the period, with its stored fixes. False when it was not bound then.
    virtual bool unbind(const Identity& device, Period period, const Stamp& stamp) = 0;
};

}  // namespace didban::registry
