#include "access/secrets.hpp"

#include <openssl/evp.h>
#include <sodium.h>

#include <array>

#include "codes/persian.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::access {
namespace {

constexpr std::string_view secret_letters = "abcdefghijkmnpqrstuvwxyz23456789";

/// OWASP's figures for Argon2id.
constexpr unsigned long long argon_passes = 2;
constexpr std::size_t argon_bytes = std::size_t{19} << 20;

constexpr int mosquitto_rounds = 101;
using Salt = std::array<unsigned char, 12>;

void start_sodium() {
    static const bool is_ready = sodium_init() >= 0;
    if (!is_ready) {
        fail("libsodium cannot start");
    }
}

template <std::size_t Size>
std::string base64(const std::array<unsigned char, Size>& bytes) {
    std::array<char, sodium_base64_ENCODED_LEN(Size, sodium_base64_VARIANT_ORIGINAL)> text{};
    return sodium_bin2base64(text.data(), text.size(), bytes.data(), Size, sodium_base64_VARIANT_ORIGINAL);
}

std::string mosquitto_hash(std::string_view password, const Salt& salt) {
    std::array<unsigned char, 64> key{};
    if (PKCS5_PBKDF2_HMAC(password.data(), static_cast<int>(password.size()), salt.data(),
                          static_cast<int>(salt.size()), mosquitto_rounds, EVP_sha512(),
                          static_cast<int>(key.size()), key.data()) != 1) {
        fail("OpenSSL cannot hash a password");
    }
    return fmt::format("$7${}${}${}", mosquitto_rounds, base64(salt), base64(key));
}

}  // namespace

std::string random_secret(std::size_t length) {
    start_sodium();
    std::string secret(length, ' ');
    for (char& letter : secret) {
        letter = secret_letters[randombytes_uniform(secret_letters.size())];
    }
    return secret;
}

std::string without_secrets(std::string_view text) {
    std::string safe;
    while (!text.empty()) {
        const std::size_t length = std::min(text.find_first_not_of(secret_letters), text.size());
        const std::string_view word = text.substr(0, std::max<std::size_t>(length, 1));
        // A secret with one letter missing is still nearly the secret.
        safe += length + 2 >= tracker_password_length && !all_digits(word) ? "(hidden)" : word;
        text.remove_prefix(word.size());
    }
    return safe;
}

std::string digest_of(std::string_view secret) {
    start_sodium();
    std::array<unsigned char, 32> digest{};
    crypto_generichash(digest.data(), digest.size(), reinterpret_cast<const unsigned char*>(secret.data()),
                       secret.size(), nullptr, 0);
    return base64(digest);
}

std::string hash_password(std::string_view password) {
    start_sodium();
    const std::string plain = normalize(password);
    std::array<char, crypto_pwhash_STRBYTES> hash{};
    if (crypto_pwhash_str_alg(hash.data(), plain.data(), plain.size(), argon_passes, argon_bytes,
                              crypto_pwhash_ALG_ARGON2ID13) != 0) {
        fail("there is not enough memory to hash a password");
    }
    return hash.data();
}

bool password_matches(std::string_view password, const std::string& hash) {
    start_sodium();
    const std::string plain = normalize(password);
    return crypto_pwhash_str_verify(hash.c_str(), plain.data(), plain.size()) == 0;
}

std::string hash_tracker_password(std::string_view password) {
    start_sodium();
    Salt salt{};
    randombytes_buf(salt.data(), salt.size());
    return mosquitto_hash(password, salt);
}

bool tracker_password_matches(std::string_view password, std::string_view hash) {
    const std::vector<std::string_view> parts = split(hash, '$');
    Salt salt{};
    if (parts.size() != 5 ||
        sodium_base642bin(salt.data(), salt.size(), parts[3].data(), parts[3].size(), nullptr, nullptr,
                          nullptr, sodium_base64_VARIANT_ORIGINAL) != 0) {
        return false;
    }
    const std::string tried = mosquitto_hash(password, salt);
    return tried.size() == hash.size() && sodium_memcmp(tried.data(), hash.data(), hash.size()) == 0;
}

}  // namespace didban::access
