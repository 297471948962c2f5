#include "access/crew_device.hpp"

namespace didban::access {

std::string CrewDevice::state(Time now) const {
    if (revoked) {
        return "revoked";
    }
    if (joined) {
        return "joined";
    }
    return now < expires ? "invited" : "expired";
}

Properties CrewDevice::properties(Time now) const {
    return {{"id", id},
            {"unit", unit},
            {"label", text_or_null(label)},
            {"state", state(now)},
            {"created", created},
            {"created_by", created_by},
            {"expires", expires},
            {"joined", value_or_null(joined)},
            {"revoked", value_or_null(revoked)}};
}

}  // namespace didban::access
