#pragma once

#include <string>
#include <string_view>

namespace didban::access {

inline constexpr std::size_t token_length = 40;
/// This length gives 100 random bits, and is short enough for a tracker's settings.
inline constexpr std::size_t tracker_password_length = 20;

/// Returns lower-case letters and digits that are hard to confuse. Each holds five random bits.
std::string random_secret(std::size_t length);

/// Returns the text with "(hidden)" in place of every word that may be one of Didban's passwords or tokens.
/// People paste them into the wrong box, and they must not reach a log from there.
std::string without_secrets(std::string_view text);

/// Returns a fast hash. Use it only for secrets that are too long to guess.
std::string digest_of(std::string_view secret);

/// Hashes with Argon2id. A password is the same whichever keyboard typed its Persian letters and digits.
std::string hash_password(std::string_view password);
bool password_matches(std::string_view password, const std::string& hash);

/// Hashes in the format of Mosquitto's password files, so that an outside broker can use the result too.
std::string hash_tracker_password(std::string_view password);
bool tracker_password_matches(std::string_view password, std::string_view hash);

}  // namespace didban::access
