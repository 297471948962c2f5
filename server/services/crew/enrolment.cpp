#include "services/crew/enrolment.hpp"

#include "access/secrets.hpp"
#include "codes/persian.hpp"
#include "files/labels/qr_matrix.hpp"
#include "registry/asset_editor.hpp"
#include "services/fleet/track_review.hpp"
#include "services/maintenance/sealing.hpp"
#include "store/repositories/crew_devices.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// This length gives 100 random bits. They cannot be guessed, so joining needs no throttle.
constexpr std::size_t invitation_length = 20;
constexpr std::size_t most_device_label_bytes = 200;

std::string in_groups_of_four(std::string_view secret) {
    std::vector<std::string> groups;
    for (std::size_t start = 0; start < secret.size(); start += 4) {
        groups.emplace_back(secret.substr(start, 4));
    }
    return join(groups, "-");
}

std::string typed_invitation(std::string_view typed) {
    std::string secret = ascii_lower(normalize(printable(trim(typed), 4 * invitation_length)));
    std::erase_if(secret, [](char letter) { return letter == ' ' || letter == '-'; });
    return secret;
}

void check_invitation(const std::optional<access::CrewDevice>& device, Time now) {
    if (!device) {
        refuse("this code is not known; check it, or ask the administrator for a new QR code");
    }
    const std::string state = device->state(now);
    if (state == "joined") {
        refuse("this code was used already, and works only once; ask the administrator for a new QR code");
    }
    if (state != "invited") {
        refuse("this code has expired or was revoked; ask the administrator for a new QR code");
    }
}

}  // namespace

std::string tracker_name_of(const access::CrewDevice& device) {
    return fmt::format("crew-{}", device.id);
}

Invitation CrewEnrolment::invite(const InvitationRequest& request, Time now) const {
    if (request.minutes <= 0 || request.minutes > InvitationRequest::most_minutes) {
        refuse("minutes must be more than 0 and at most {}", InvitationRequest::most_minutes);
    }
    if (printable(request.label, most_device_label_bytes) != request.label) {
        refuse("a label is plain text of at most {} bytes", most_device_label_bytes);
    }
    if (!request.server_url.starts_with("https://") && !request.server_url.starts_with("http://")) {
        refuse("the server's address must start with https:// or http://");
    }
    const std::string secret = access::random_secret(invitation_length);
    const std::string server = request.server_url.substr(0, request.server_url.find_last_not_of('/') + 1);
    // A browser never sends the part after #, so the secret reaches no proxy's log.
    Invitation invitation{.code = in_groups_of_four(secret), .url = server + "/crew#join=" + secret};
    invitation.qr = files::qr_matrix(invitation.url);
    const auto lifetime = std::chrono::round<Duration>(request.minutes * std::chrono::minutes(1));
    store::Store store = workspace_.open_store();
    store.write([&] {
        const registry::Asset unit = registry::look_up(store.assets(), workspace_.standards, request.unit,
                                                       registry::AssetLayer::units);
        registry::check_not_retired(unit);
        invitation.device = {0, unit.code, request.label, now, request.actor, now + lifetime};
        invitation.device.id = store.crew_devices().add(invitation.device, access::digest_of(secret));
    });
    return invitation;
}

CrewEnrolment::Joined CrewEnrolment::join(std::string_view code, Time now) const {
    const std::string digest = access::digest_of(typed_invitation(code));
    store::Store store = workspace_.open_store();
    // Anyone may ask, so a wrong code is refused before the write lock is taken.
    store.read([&] { check_invitation(store.crew_devices().find_invited(digest), now); });
    Joined joined{.token = access::random_secret(access::token_length)};
    store.write([&] {
        const std::optional<access::CrewDevice> device = store.crew_devices().find_invited(digest);
        check_invitation(device, now);
        joined.device = device.value();
        registry::check_not_retired(
            store.assets().find(registry::AssetLayer::units, joined.device.unit).value());
        joined.device.joined = now;
        store.crew_devices().join(joined.device.id, access::digest_of(joined.token), now);
    });
    return joined;
}

std::vector<access::CrewDevice> CrewEnrolment::devices() const {
    return workspace_.open_store().crew_devices().all();
}

void CrewEnrolment::bind_tracker(const access::CrewDevice& device, Time now) const {
    store::Store store = workspace_.open_store();
    store.write([&] {
        change_registry(workspace_, store, registry::AssetLayer::units, [&] {
            store.assets().bind({tracker_name_of(device)}, device.unit, earliest_time, std::nullopt,
                                {now, "crew of " + device.unit});
        });
    });
}

access::CrewDevice CrewEnrolment::revoke(std::string_view id, Time now) const {
    const std::int64_t number = whole_number(normalize(id)).value_or(0);
    store::Store store = workspace_.open_store();
    ask_server_to_seal(store);
    std::optional<access::CrewDevice> device;
    store.write([&] {
        store.crew_devices().revoke(number, now);
        device = store.crew_devices().find(number);
        if (device) {
            change_registry(workspace_, store, registry::AssetLayer::units, [&] {
                store.assets().unbind({tracker_name_of(*device)}, {now, latest_time}, {now, "revocation"});
            });
        }
    });
    if (!device) {
        throw NotFound(fmt::format("there is no crew device {}", printable(id)));
    }
    return *device;
}

}  // namespace didban::services
