#pragma once

#include "util/error.hpp"

namespace didban::fleet {

/// Thrown for a report that is in order, but whose identifier is over the limit on unregistered ones.
class TooManyIdentifiers : public InputError {
public:
    using InputError::InputError;
};

}  // namespace didban::fleet
