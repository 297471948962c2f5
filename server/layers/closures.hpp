#pragma once

#include "layers/layer.hpp"
#include "routing/closures/closure.hpp"

namespace didban::layers {

Layer closures_layer();

/// Returns the closure's fields, as its layer has them.
Properties closure_properties(const routing::Closure& closure, Time now);

}  // namespace didban::layers
