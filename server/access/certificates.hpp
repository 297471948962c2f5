#pragma once

#include <string>
#include <vector>

namespace didban::access {

/// A certificate and its private key, both in PEM.
struct Credential {
    std::string certificate;
    std::string key;
};

/// Makes a centre's own certificate authority, for a network where no public one can be used. These functions
/// throw InputError for a name that cannot be used, and SystemError for anything else.
Credential make_authority();

/// `hosts` are names and IP addresses.
Credential make_server_certificate(const Credential& authority, const std::vector<std::string>& hosts);
Credential make_tracker_certificate(const Credential& authority, const std::string& common_name);

}  // namespace didban::access
