#include "store/postgres/shared_texts.hpp"

#include "store/postgres/postgres.hpp"
#include "store/repositories/rows.hpp"

namespace didban::store {
namespace {

/// Each text is a row of `meta`, whose name starts with this.
constexpr std::string_view shared_prefix = "shared/";
constexpr std::string_view shared_version = "shared_version";

SharedTexts shared_texts_in(Postgres& database) {
    SharedTexts texts;
    for (Query row = database.query("SELECT name, value FROM meta WHERE starts_with(name, ?)", shared_prefix);
         row.next();) {
        texts[row.text(0).substr(shared_prefix.size())] = row.text(1);
    }
    return texts;
}

}  // namespace

SharedTexts read_shared_texts(const std::string& url) {
    Postgres database(url);
    return shared_texts_in(database);
}

std::int64_t shared_texts_version(const std::string& url) {
    Postgres database(url);
    return get_meta(database, shared_version).value_or(0);
}

void change_shared_texts(const std::string& url, const std::function<void(SharedTexts&)>& change) {
    Postgres database(url);
    database.begin_writing();
    SharedTexts texts = shared_texts_in(database);
    const SharedTexts before = texts;
    change(texts);
    if (texts != before) {
        for (const auto& [name, text] : texts) {
            database.run("INSERT INTO meta VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET value = ?2",
                         std::string(shared_prefix) + name, text);
        }
        set_meta(database, shared_version, get_meta(database, shared_version).value_or(0) + 1);
    }
    database.commit();
}

}  // namespace didban::store
