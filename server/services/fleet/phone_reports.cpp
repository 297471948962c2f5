#include "services/fleet/phone_reports.hpp"

#include "access/secrets.hpp"
#include "decode/json/osmand.hpp"
#include "decode/limits.hpp"
#include "decode/measures.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

decode::Decoded decode_phone(const http::Request& request, const Workspace& workspace) {
    const std::string_view type = request.header("Content-Type");
    decode::Decoded decoded = decode::decode_osmand(request.query, type, request.body);
    if (decoded.reports.empty() || trim(decoded.sender).empty()) {
        return decoded;
    }
    const auto& units = workspace.settings.speed_units;
    const auto unit = units.find(registry::identify(decoded.sender, workspace.standards).key);
    return unit == units.end() ? decoded
                               : decode::decode_osmand(request.query, type, request.body,
                                                       {decode::kmh_per_unit(unit->second)});
}

/// Returns the request's bytes as the reject log may keep them.
std::string without_password(std::string bytes) {
    constexpr std::string_view name = "password=";
    for (std::size_t start = bytes.find(name); start != std::string::npos;
         start = bytes.find(name, start + 1)) {
        bytes.replace(start, bytes.find('&', start) - start, "password=...");
    }
    return access::without_secrets(bytes);
}

}  // namespace

PhoneResult take_phone_reports(const Workspace& workspace, Authenticator& authenticator, Pipeline& pipeline,
                               const http::Request& request) {
    decode::Decoded decoded = decode_phone(request, workspace);
    const auto is_own = [&](const decode::Report& report) { return report.id == decoded.sender; };
    if (!authenticator.has_tracker_password(request, decoded.sender) ||
        !std::ranges::all_of(decoded.reports, is_own)) {
        return {PhoneResult::denied};
    }

    const std::string& sent = request.body.empty() ? request.target : request.body;
    const mqtt::Message message{"http " + request.path,
                                without_password(sent.substr(0, decode::max_message_bytes)), sent.size()};
    if (pipeline.commit_reports(decoded, message, clock_now())) {
        return {};
    }
    PhoneResult result{.problems = join(decoded.problems, "; ")};
    if (decoded.sender.empty()) {
        result.outcome = PhoneResult::unnamed;
    } else if (decoded.reports.empty()) {
        result.outcome = PhoneResult::rejected;
    }
    return result;
}

}  // namespace didban::services
