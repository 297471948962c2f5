#pragma once

namespace didban {

/// What a unit moves on. It is unknown for a device that belongs to no unit.
enum class Mobility { ground, water, air, unknown };

}  // namespace didban
