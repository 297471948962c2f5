#include "http/tls.hpp"

#include <openssl/ssl.h>

#include "util/error.hpp"

namespace didban::http {

Tls load_tls(const std::filesystem::path& certificate, const std::filesystem::path& key) {
    Tls tls(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
    SSL_CTX_set_min_proto_version(tls.get(), TLS1_2_VERSION);
    SSL_CTX_set_options(tls.get(), SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_mode(tls.get(), SSL_MODE_RELEASE_BUFFERS | SSL_MODE_ENABLE_PARTIAL_WRITE);
    // A service has nobody to ask for a key's passphrase.
    SSL_CTX_set_default_passwd_cb(tls.get(), [](char*, int, int, void*) { return 0; });
    if (SSL_CTX_use_certificate_chain_file(tls.get(), certificate.c_str()) != 1) {
        refuse("cannot read a PEM certificate from {}", certificate.string());
    }
    if (SSL_CTX_use_PrivateKey_file(tls.get(), key.c_str(), SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(tls.get()) != 1) {
        refuse("{} cannot be read, has a passphrase, or is not the PEM key of {}", key.string(),
               certificate.string());
    }
    return tls;
}

}  // namespace didban::http
