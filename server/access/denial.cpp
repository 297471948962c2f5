#include "access/denial.hpp"

#include <algorithm>

#include "access/secrets.hpp"
#include "decode/topic.hpp"
#include "util/csv.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::access {
namespace {

constexpr std::size_t most_pending_denials = 50;
constexpr std::size_t most_topic_bytes = 200;

std::string safe_text(std::string_view text, const DeniedClient& client, std::size_t most_bytes) {
    std::string safe = without_secrets(text.substr(0, 4 * most_bytes));
    if (!client.password.empty() && safe.find(client.password) != std::string::npos) {
        return "(hidden)";
    }
    return printable(safe, most_bytes);
}

std::string describe_client(const DeniedClient& client) {
    std::string name = "a client with no name";
    if (client.tracker != nullptr) {
        name = client.tracker->device;
    } else if (client.is_swapped) {
        name = "a client";
    } else if (!client.name.empty()) {
        name = fmt::format("'{}'", safe_text(client.name, client, 80));
    }
    return client.address.empty() ? name : fmt::format("{} at {}", name, client.address);
}

std::string revoked_remedy(const Tracker& tracker) {
    return fmt::format("its credentials were revoked; give it new ones with `didban device add {}`",
                       tracker.device);
}

std::string sign_in_remedy(const DeniedClient& client) {
    if (client.is_swapped) {
        return "its user name and password are swapped; type each into the other's box";
    }
    if (client.tracker == nullptr) {
        return "Didban has no credentials under that name; make them with `didban device add NAME`, and "
               "enter the user name and password in the tracker";
    }
    if (client.tracker->is_revoked()) {
        return revoked_remedy(*client.tracker);
    }
    return fmt::format(
        "{}; enter the one that `didban device add` printed, or make a new one with `didban device add {} "
        "--replace`",
        client.password.empty() ? "it gave no password" : "wrong password", client.tracker->device);
}

std::string publish_remedy(std::string_view topic, const DeniedClient& client) {
    if (client.tracker == nullptr) {
        return sign_in_remedy(client);
    }
    if (client.tracker->is_revoked()) {
        return revoked_remedy(*client.tracker);
    }
    const std::string& device = client.tracker->device;
    if (topic.starts_with("owntracks/") && decode::topic_level(topic, 3) == device) {
        return "Didban does not read this topic of OwnTracks, so nothing is lost and nothing needs to be "
               "done";
    }
    if (topic.starts_with("owntracks/")) {
        return fmt::format(
            "the third level of the topic must name the tracker; in OwnTracks, set Device ID to {}", device);
    }
    return fmt::format(
        "a tracker may publish only as itself, such as on avl/{0}/position; correct its topic, or, if it is "
        "a gateway, allow the topic with `didban device add {0} --replace --publish FILTER`",
        device);
}

}  // namespace

Denial denial_of(Denial::Kind kind, std::string_view topic, const DeniedClient& client,
                 std::string_view remedy) {
    // The place of a sign-in is Didban's own text, but a client chooses its topic.
    return {kind, kind == Denial::publish ? safe_text(topic, client, most_topic_bytes) : std::string(topic),
            fmt::format("{} denied for {}: {}", kind == Denial::publish ? "publish" : "sign-in",
                        describe_client(client), remedy),
            clock_now()};
}

Denial denied_sign_in(std::string_view place, const DeniedClient& client) {
    return denial_of(Denial::sign_in, place, client, sign_in_remedy(client));
}

Denial denied_publish(std::string_view topic, const DeniedClient& client) {
    return denial_of(Denial::publish, topic, client, publish_remedy(topic, client));
}

void PendingDenials::add(Denial denial) {
    const auto is_same = [&](const Denial& other) {
        return other.kind == denial.kind && other.topic == denial.topic && other.reason == denial.reason;
    };
    if (denials_.size() >= most_pending_denials && std::ranges::none_of(denials_, is_same)) {
        denial.topic = "(many)";
        denial.reason = "too many different clients or topics were denied at once to list them all";
    }
    if (const auto same = std::ranges::find_if(denials_, is_same); same != denials_.end()) {
        same->times += denial.times;
        same->time = std::max(same->time, denial.time);
    } else {
        denials_.push_back(std::move(denial));
    }
}

std::string to_csv(const std::vector<Denial>& denials) {
    std::string csv;
    for (const Denial& denial : denials) {
        csv +=
            csv_record({denial.kind == Denial::publish ? "publish" : "sign-in", denial.topic, denial.reason,
                        std::to_string(epoch_ms(denial.time)), std::to_string(denial.times)});
    }
    return csv;
}

std::vector<Denial> denials_from_csv(std::string_view csv) {
    std::vector<Denial> denials;
    CsvReader reader(csv);
    for (std::vector<std::string> cells; reader.next(cells);) {
        if (cells.size() == 5) {
            denials.push_back({cells[0] == "publish" ? Denial::publish : Denial::sign_in, cells[1], cells[2],
                               from_epoch_ms(whole_number(cells[3]).value_or(0)),
                               whole_number(cells[4]).value_or(1)});
        }
    }
    return denials;
}

}  // namespace didban::access
