#pragma once

#include <filesystem>
#include <memory>

struct ssl_ctx_st;

namespace didban::http {

/// What a server needs to speak TLS 1.2 or later; null for plain HTTP.
using Tls = std::shared_ptr<ssl_ctx_st>;

/// From PEM files; the certificate's may hold its chain. Throws InputError that names the file at fault.
Tls load_tls(const std::filesystem::path& certificate, const std::filesystem::path& key);

}  // namespace didban::http
