#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "codes/code.hpp"

namespace didban::registry {

/// Who a tracker says it is: a national code, or else a device identifier such as an IMEI or a name.
struct Identity {
    /// The same for every spelling.
    std::string key;
    std::optional<Code> code;

    /// The kind of the code, or "device".
    std::string_view kind() const { return code ? name_of(code->kind) : "device"; }
};

/// Throws InputError only for a blank identifier.
Identity identify(std::string_view typed, const Standards& standards);

/// A device's reports dated within the period belong to the unit.
struct Binding {
    /// An Identity::key.
    std::string device;
    std::string unit;
    Period period;
};

}  // namespace didban::registry
