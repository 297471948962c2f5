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

    /// Returns false for a member that is absent.
    bool flag(std::string_view name) const;

    /// Reads `caller_name`, `caller_phone` and `notes`, which is a text or a list of texts.
    dispatch::CallDetails call_details() const;

    /// Returns the canonical `outcome`, or empty text if there is none.
    std::string outcome() const;

    /// Reads a time from `until`, or from `minutes` after now.
    Time end_time(Time now) const;

    /// Sets the fields that the body gives, and leaves the others.
    void apply_to(dispatch::Incident& incident) const;

    /// Reads `units` or `recommended`, which is a list of codes or of objects with `code`, `role`,
    /// `stage` and `divert_from`.
    std::vector<dispatch::Choice> choices(std::string_view name) const;

private:
    decode::JsonParser parser_;
    decode::Json root_;
};

/// Builds a call from the parameters scenario, lat, lon, facts, extra and stages. Those that are missing are
/// taken from `known`, if it is given.
dispatch::Call call_from_query(const http::NamedTexts& query, const std::optional<dispatch::Call>& known);

/// Reads the parameters of a search for incidents. Throws InputError that names the parameter at fault.
dispatch::IncidentFilter filter_from_query(const http::NamedTexts& query, const Standards& standards);

}  // namespace didban::api
