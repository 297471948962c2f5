#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "registry/asset.hpp"
#include "registry/binding.hpp"

namespace didban::registry {

class InspectionStore;

/// When a change was made, and by what: "import hydrants.xlsx", "command line", "api".
struct Stamp {
    Time time;
    std::string actor;
};

struct AssetChange {
    Stamp stamp;
    /// One of created, edited, retired, restored, bound and unbound.
    std::string action;
    /// The field that an edit or a binding changed. Each field gets its own AssetChange. The geometry is
    /// called `location`.
    std::string field;
    Value before;
    Value after;
};

/// Where the registry keeps assets. Every call belongs to the caller's transaction.
class AssetStore {
public:
    virtual ~AssetStore() = default;

    /// Returns the asset, even if it is retired. Returns nothing for a unit that is tracked but was never
    /// registered.
    virtual std::optional<Asset> find(AssetLayer layer, std::string_view code) = 0;

    /// Calls `take` for each asset in order of code, including retired ones. If `box` is given, only assets
    /// whose bounds may touch it are included.
    virtual void for_each(AssetLayer layer, const std::function<void(const Asset&)>& take,
                          const std::optional<Box>& box = {}, std::string_view first_code = {}) = 0;

    /// Creates or replaces the asset, and records the differences in its history. If nothing differs, it
    /// writes nothing and returns false.
    virtual bool save(const Asset& asset, const Stamp& stamp) = 0;

    /// Returns the asset's changes, the oldest first.
    virtual std::vector<AssetChange> history(AssetLayer layer, std::string_view code) = 0;

    /// Returns the extra columns that the layer's assets have, with the type that fits all their values.
    virtual std::vector<Field> extra_fields(AssetLayer layer) = 0;

    virtual InspectionStore& inspections() = 0;

    /// Returns all bindings, sorted by device and then by time.
    virtual std::vector<Binding> bindings() = 0;

    /// Binds a device to a registered unit for a period. The device's other bindings are shortened to make
    /// room, and its stored fixes of that period move to the unit. If `from` is missing, a device that was
    /// never bound is bound for all its past, and any other device from the stamp's time. Returns false if it
    /// was bound in that way already.
    virtual bool bind(const Identity& device, std::string_view unit, std::optional<Time> from,
                      std::optional<Time> to, const Stamp& stamp) = 0;

    /// Makes the device and its stored fixes unassigned for the period. Returns false if it was not bound in
    /// that period.
    virtual bool unbind(const Identity& device, Period period, const Stamp& stamp) = 0;
};

}  // namespace didban::registry
