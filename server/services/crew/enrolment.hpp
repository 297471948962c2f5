#pragma once

#include "access/crew_device.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

struct InvitationRequest {
    static constexpr double usual_minutes = 15;
    static constexpr double most_minutes = 7 * 24 * 60;

    std::string unit;
    std::string label;
    double minutes = usual_minutes;
    /// The address by which the phone reaches the server, such as https://avl.example:8080.
    std::string server_url;
    std::string actor;
};

struct Invitation {
    access::CrewDevice device;
    /// The secret in groups of four, for a phone whose camera cannot read the QR code.
    std::string code;
    std::string url;
    /// The URL as files::qr_matrix() gives it.
    std::vector<std::string> qr;
};

/// Returns the identifier under which a device's fixes are stored. They are kept apart from those of the
/// vehicle's own tracker, so that a phone that is left at the station does not move the vehicle.
std::string tracker_name_of(const access::CrewDevice& device);

/// Invites, admits and revokes the crews' devices. Each call is one transaction on a connection of its own.
class CrewEnrolment {
public:
    explicit CrewEnrolment(const Workspace& workspace) : workspace_(workspace) {}

    /// Throws NotFound unless the unit is registered, and Conflict if it is retired.
    Invitation invite(const InvitationRequest& request, Time now) const;

    struct Joined {
        access::CrewDevice device;
        /// The device's lasting secret.
        std::string token;
    };

    /// Uses up the invitation. Throws InputError if its code is unknown, used, expired or revoked.
    Joined join(std::string_view code, Time now) const;

    /// Returns the devices, the newest first.
    std::vector<access::CrewDevice> devices() const;

    /// Binds tracker_name_of() to the device's unit for all time.
    void bind_tracker(const access::CrewDevice& device, Time now) const;

    /// Ends an invitation, or the rights of a device that has joined. Throws NotFound.
    access::CrewDevice revoke(std::string_view id, Time now) const;

private:
    const Workspace& workspace_;
};

}  // namespace didban::services
