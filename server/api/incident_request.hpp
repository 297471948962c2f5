#pragma once

#include "decode/json/json.hpp"
#include "dispatch/dispatcher.hpp"
#include "http/message.hpp"

namespace didban::api {

/// The JSON body of a request about an incident. Every call throws InputError that names the member at fault.
class IncidentRequest {
public:
    /// A member that is not among `allowed` is refused, since a misspelt one would quietly send less.
    IncidentRequest(std::string_view body, const std::vector<std::string>& allowed);

    bool has(std::string_view name) const { return root_[name].exists(); }

    /// A list of texts is joined by ';'.
    std::string text(std::string_view name) const;

    /// Sets the fields that the body gives, and leaves the others.
    void apply_to(dispatch::Incident& incident) const;

    /// `units` or `recommended`: a list of codes, or of objects with `code`, `role` and `stage`.
    std::vector<dispatch::Choice> choices(std::string_view name) const;

private:
    decode::JsonParser parser_;
    decode::Json root_;
};

/// From scenario, lat, lon, facts, extra and stages, on top of `known` if there is one.
dispatch::Call call_from_query(const http::NamedTexts& query, const std::optional<dispatch::Call>& known);

}  // namespace didban::api
