#pragma once

#include <span>

#include "fleet/position/judging/hop.hpp"

namespace didban::fleet {

/// True if `before` is the fix just before `fix`, and the vehicle drove from one to the other.
bool was_driving(const Fix* before, const Fix& fix);

/// True if the vehicle came out at `exit` as if it had kept its speed and its direction since `tunnel_entry`.
/// `before` is the fix before `tunnel_entry`, or null.
bool drove_through(const Fix* before, const Fix& tunnel_entry, const Fix& exit);

/// True if `fix` repeats the exact position of `first` while it claims to be driving. `before` is the fix
/// before `first`, and must show that the vehicle really was moving.
bool repeats_while_driving(const Fix* before, const Fix& first, const Fix& fix);

/// Gives Quality::frozen to the fixes of one device that only repeat where it lost the satellite signal, as
/// in a tunnel. The fixes are in order. Returns true if the last of them is such a repeat, even a harmless
/// one.
bool mark_frozen_fixes(std::span<Fix* const> fixes, Mobility mobility, const Rules& rules);

}  // namespace didban::fleet
