#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

struct ssl_ctx_st;

namespace didban::http {

/// The OpenSSL context for TLS 1.2 or later. It is null for plain HTTP.
using Tls = std::shared_ptr<ssl_ctx_st>;

/// Returns the context for a new connection. It is empty for plain HTTP.
using TlsSource = std::function<Tls()>;

struct PemFile {
    /// It is only for messages.
    std::filesystem::path path;
    std::string text;
};

/// Loads a certificate and its key. The certificate's file may also hold the chain. Throws InputError that
/// names the file at fault.
Tls load_tls(const PemFile& certificate, const PemFile& key);

/// Returns false if the context's certificate has expired, or is not valid yet.
bool is_valid_now(const Tls& tls);

}  // namespace didban::http
