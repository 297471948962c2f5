#include "codes/explanation.hpp"

#include "util/json_writer.hpp"

namespace didban {

std::string explain_as_json(const Code& code) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("code", code.text).key("kind").text(name_of(code.kind)).members(code.parts);
    json.member("meaning_fa", code.meaning.fa).member("meaning_en", code.meaning.en);
    for (const auto& [name, language] :
         {std::pair("warnings_fa", &Bilingual::fa), {"warnings_en", &Bilingual::en}}) {
        json.key(name).begin_array();
        for (const Bilingual& warning : code.warnings) {
            json.text(warning.*language);
        }
        json.end_array();
    }
    json.end_object();
    return text;
}

}  // namespace didban
