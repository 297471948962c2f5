#pragma once

#include <filesystem>
#include <memory>

struct ssl_ctx_st;

namespace didban::http {

/// The OpenSSL context for TLS 1.2 or later. It is null for plain HTTP.
using Tls = std::shared_ptr<ssl_ctx_st>;

/// Loads a certificate and its key from PEM files. The certificate file may also hold the chain. Throws
/// InputError that names the file at fault.
Tls load_tls(const std::filesystem::path& certificate, const std::filesystem::path& key);

}  // namespace didban::http
