#include "access/certificates.hpp"

#include <arpa/inet.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <memory>

#include "access/secrets.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::access {
namespace {

constexpr long day_s = 86'400;
/// Apple's devices refuse a server's certificate that lasts longer.
constexpr long server_days = 825;
constexpr long tracker_days = 3650;
constexpr long authority_days = 7300;
/// Many trackers' modems know no elliptic curves.
constexpr unsigned rsa_bits = 2048;

using Extensions = std::vector<std::pair<int, std::string>>;

void expect(bool holds) {
    if (!holds) {
        const char* reason = ERR_reason_error_string(ERR_get_error());
        fail("OpenSSL cannot make the certificate: {}", reason != nullptr ? reason : "it gives no reason");
    }
}

template <typename Object, typename Free>
auto owned(Object* object, Free free) {
    expect(object != nullptr);
    return std::unique_ptr<Object, Free>(object, free);
}

auto reading(const std::string& pem) {
    return owned(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
}

template <typename Write>
std::string written(Write write) {
    const auto memory = owned(BIO_new(BIO_s_mem()), BIO_free);
    expect(write(memory.get()) == 1);
    char* bytes = nullptr;
    const long size = BIO_get_mem_data(memory.get(), &bytes);
    return {bytes, static_cast<std::size_t>(size)};
}

/// Without an authority, the certificate is signed with its own key.
Credential issue(const Credential* authority, const std::string& common_name, long days,
                 Extensions extensions) {
    const auto key = owned(EVP_RSA_gen(rsa_bits), EVP_PKEY_free);
    const auto made = owned(X509_new(), X509_free);
    const auto issuer = owned(authority != nullptr ? PEM_read_bio_X509(reading(authority->certificate).get(),
                                                                       nullptr, nullptr, nullptr)
                                                   : X509_new(),
                              X509_free);
    const auto signer = owned(authority != nullptr ? PEM_read_bio_PrivateKey(reading(authority->key).get(),
                                                                             nullptr, nullptr, nullptr)
                                                   : EVP_PKEY_dup(key.get()),
                              EVP_PKEY_free);
    X509* const parent = authority != nullptr ? issuer.get() : made.get();
    const auto serial = owned(BN_new(), BN_free);
    if (X509_NAME_add_entry_by_NID(X509_get_subject_name(made.get()), NID_commonName, MBSTRING_UTF8,
                                   reinterpret_cast<const unsigned char*>(common_name.c_str()), -1, -1,
                                   0) != 1) {
        refuse("'{}' is too long to be named in a certificate", printable(common_name));
    }
    expect(X509_set_version(made.get(), X509_VERSION_3) == 1 && BN_rand(serial.get(), 127, 0, 0) == 1 &&
           BN_to_ASN1_INTEGER(serial.get(), X509_get_serialNumber(made.get())) != nullptr &&
           X509_gmtime_adj(X509_getm_notBefore(made.get()), -day_s) != nullptr &&
           X509_gmtime_adj(X509_getm_notAfter(made.get()), (days - 1) * day_s) != nullptr &&
           X509_set_issuer_name(made.get(), X509_get_subject_name(parent)) == 1 &&
           X509_set_pubkey(made.get(), key.get()) == 1);
    X509V3_CTX context;
    X509V3_set_ctx(&context, parent, made.get(), nullptr, nullptr, 0);
    extensions.insert(extensions.end(), {{NID_subject_key_identifier, "hash"},
                                         {NID_authority_key_identifier, "keyid"},
                                         {NID_basic_constraints,
                                          authority != nullptr ? "CA:FALSE" : "critical,CA:TRUE,pathlen:0"}});
    for (const auto& [kind, value] : extensions) {
        expect(
            X509_add_ext(
                made.get(),
                owned(X509V3_EXT_conf_nid(nullptr, &context, kind, value.c_str()), X509_EXTENSION_free).get(),
                -1) == 1);
    }
    expect(X509_sign(made.get(), signer.get(), EVP_sha256()) > 0);
    return {written([&](BIO* out) { return PEM_write_bio_X509(out, made.get()); }), written([&](BIO* out) {
                return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
            })};
}

std::string alternative_name(const std::string& host) {
    in6_addr address{};
    if (inet_pton(AF_INET, host.c_str(), &address) == 1 || inet_pton(AF_INET6, host.c_str(), &address) == 1) {
        return "IP:" + host;
    }
    if (host.empty() ||
        ascii_lower(host).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-") != std::string::npos) {
        refuse("'{}' is neither a host name nor an IP address", printable(host));
    }
    return "DNS:" + host;
}

}  // namespace

Credential make_authority() {
    return issue(nullptr, "Didban authority " + random_secret(6), authority_days,
                 {{NID_key_usage, "critical,keyCertSign,cRLSign"}});
}

Credential make_server_certificate(const Credential& authority, const std::vector<std::string>& hosts) {
    std::vector<std::string> names;
    std::ranges::transform(hosts, std::back_inserter(names), alternative_name);
    return issue(&authority, hosts.front(), server_days,
                 {{NID_ext_key_usage, "serverAuth"}, {NID_subject_alt_name, join(names, ",")}});
}

Credential make_tracker_certificate(const Credential& authority, const std::string& common_name) {
    return issue(&authority, common_name, tracker_days, {{NID_ext_key_usage, "clientAuth"}});
}

}  // namespace didban::access
