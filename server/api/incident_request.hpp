#pragma once

#include "decode/json/json.hpp"
#include "dispatch/incidents/dispatcher.hpp"
#include "http/message.hpp"

namespace didban::api {

/// The JSON body of a request about an incident. Every call throws InputError that names the member at fault.
class IncidentRequest {
public:
    /// Refuses a member that is not in `allowed`. Otherwise a misspelt name could send too few units without
    /// any warning.
    IncidentRequest(std::string_view body, const std::vector<std::string>& allowed);

    bool has(std::string_view name) const { return root_[name].exists(); }

    /// Returns a member as text. The items of a list are joined with ';'.
    std::string text(std::string_view name) const;

    /// Sets the fields that the body gives, and leaves the others.
    void apply_to(dispatch::Incident& incident) const;

    /// Reads `units` or `recommended`, which is a list of codes or of objects with `code`, `role` and
    /// `stage`.
    std::vector<dispatch::Choice> choices(std::string_view name) const;

private:
    decode::JsonParser parser_;
    decode::Json root_;
};

/// Builds a call from the parameters scenario, lat, lon, facts, extra and stages. Those that are missing are
/// taken from `known`, if it is given.
dispatch::Call call_from_query(const http::NamedTexts& query, const std::optional<dispatch::Call>& known);

}  // namespace didban::api
