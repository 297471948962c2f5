#pragma once

#include <string>
#include <vector>

#include "util/time.hpp"

// What callers said, and who they are. Only dispatchers and the crews on the incident may see it. It is kept
// apart from Incident, so that code that shows an incident cannot show this by mistake.
namespace didban::dispatch {

struct Caller {
    /// The call that opened the incident is 1, and each joined call has the next number.
    int call_number = 1;
    Time time;
    std::string actor;
    std::string name;
    std::string phone;
    /// The idempotency key of the request. It may be empty.
    std::string request_key;
};

/// A note is never changed once it is stored.
struct Note {
    std::int64_t id = 0;
    Time time;
    std::string actor;
    std::string text;
    std::string request_key;
};

/// Both lists have the oldest first.
struct CallRecord {
    std::vector<Caller> callers;
    std::vector<Note> notes;

    /// Returns the caller who opened the incident. The name and phone are empty if they were not recorded.
    Caller first_caller() const {
        if (callers.empty() || callers.front().call_number != 1) {
            return {};
        }
        return callers.front();
    }
};

}  // namespace didban::dispatch
