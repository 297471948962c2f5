#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "codes/code.hpp"

namespace didban::registry {

/// Who a tracker says it is: a national code, or else a device identifier such as an IMEI or a name.
struct Identity {
    /// The key is the same for every spelling of the identifier.
    std::string key;
    std::optional<Code> code;

    /// Returns the kind of the code, or "device".
    std::string_view kind() const { return code ? name_of(code->kind) : "device"; }
};

/// Returns the identity for an identifier in any spelling. Throws InputError only if it is blank.
Identity identify(std::string_view typed, const Standards& standards);

/// A device's reports dated within the period belong to the unit.
struct Binding {
    /// The Identity::key of the device.
    std::string device;
    std::string unit;
    Period period;
};

}  // namespace didban::registry
