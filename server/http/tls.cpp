#include "http/tls.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include "util/error.hpp"

namespace didban::http {
namespace {

/// A service has nobody to ask for a key's passphrase.
int no_passphrase(char* /*buffer*/, int /*size*/, int /*is_writing*/, void* /*data*/) {
    return 0;
}

std::shared_ptr<BIO> pem_reader(const PemFile& file) {
    return {BIO_new_mem_buf(file.text.data(), static_cast<int>(file.text.size())), BIO_free};
}

bool use_chain(const Tls& tls, const PemFile& file) {
    const std::shared_ptr<BIO> reader = pem_reader(file);
    const auto next = [&] {
        return std::shared_ptr<X509>(PEM_read_bio_X509_AUX(reader.get(), nullptr, no_passphrase, nullptr),
                                     X509_free);
    };
    const std::shared_ptr<X509> own = next();
    if (!own || SSL_CTX_use_certificate(tls.get(), own.get()) != 1) {
        return false;
    }
    while (const std::shared_ptr<X509> issuer = next()) {
        if (SSL_CTX_add1_chain_cert(tls.get(), issuer.get()) != 1) {
            return false;
        }
    }
    // Any other reason means that the chain ends in the middle of a certificate.
    return ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
}

bool use_key(const Tls& tls, const PemFile& file) {
    const std::shared_ptr<EVP_PKEY> key(
        PEM_read_bio_PrivateKey(pem_reader(file).get(), nullptr, no_passphrase, nullptr), EVP_PKEY_free);
    return key && SSL_CTX_use_PrivateKey(tls.get(), key.get()) == 1 &&
           SSL_CTX_check_private_key(tls.get()) == 1;
}

}  // namespace

Tls load_tls(const PemFile& certificate, const PemFile& key) {
    Tls tls(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
    SSL_CTX_set_min_proto_version(tls.get(), TLS1_2_VERSION);
    SSL_CTX_set_options(tls.get(), SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_mode(tls.get(), SSL_MODE_RELEASE_BUFFERS | SSL_MODE_ENABLE_PARTIAL_WRITE);
    const bool has_chain = use_chain(tls, certificate);
    const bool has_key = has_chain && use_key(tls, key);
    // Errors that are left over would be taken for those of this thread's next TLS connection.
    ERR_clear_error();
    if (!has_chain) {
        refuse("cannot read a PEM certificate from {}", certificate.path.string());
    }
    if (!has_key) {
        refuse("{} cannot be read, has a passphrase, or is not the PEM key of {}", key.path.string(),
               certificate.path.string());
    }
    return tls;
}

bool is_valid_now(const Tls& tls) {
    const X509* certificate = SSL_CTX_get0_certificate(tls.get());
    return X509_cmp_current_time(X509_get0_notBefore(certificate)) < 0 &&
           X509_cmp_current_time(X509_get0_notAfter(certificate)) > 0;
}

}  // namespace didban::http
