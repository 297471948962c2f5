#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>

// The texts that the nodes of a PostgreSQL store share: the operator's code tables and mappings.
namespace didban::store {

using SharedTexts = std::map<std::string, std::string>;

/// Reads the texts by their names, without upgrading the store. Throws SystemError if there is no store.
SharedTexts read_shared_texts(const std::string& url);

/// Returns a number that changes with the texts. It is cheaper than reading them.
std::int64_t shared_texts_version(const std::string& url);

/// Lets `change` add and replace texts, under the writers' lock. If it throws, nothing is stored.
void change_shared_texts(const std::string& url, const std::function<void(SharedTexts&)>& change);

}  // namespace didban::store
