#include "files/readers/html_tables.hpp"

#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "files/readers/table_readers.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Returns the character for the text between '&' and ';', or 0 if it is not known.
UChar32 character_of_entity(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, UChar32>, 12> named{{{"amp", '&'},
                                                                          {"lt", '<'},
                                                                          {"gt", '>'},
                                                                          {"quot", '"'},
                                                                          {"apos", '\''},
                                                                          {"nbsp", ' '},
                                                                          {"zwnj", 0x200c},
                                                                          {"lrm", 0x200e},
                                                                          {"rlm", 0x200f},
                                                                          {"deg", 0xb0},
                                                                          {"laquo", 0xab},
                                                                          {"raquo", 0xbb}}};
    for (const auto& [known, character] : named) {
        if (name == known) {
            return character;
        }
    }
    UChar32 number = 0;
    if (name.starts_with("#x") || name.starts_with("#X")) {
        std::from_chars(name.data() + 2, name.data() + name.size(), number, 16);
    } else if (name.starts_with('#')) {
        std::from_chars(name.data() + 1, name.data() + name.size(), number);
    }
    return number > 0 && number <= 0x10ffff ? number : 0;
}

/// Appends text as a browser shows it: with its entities replaced, and one space for any white space.
void append_shown(std::string& shown, std::string_view text) {
    constexpr std::size_t longest_entity = 10;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const std::size_t end =
            text[index] == '&' ? text.substr(index, longest_entity).find(';') : std::string_view::npos;
        const UChar32 character =
            end == std::string_view::npos ? 0 : character_of_entity(text.substr(index + 1, end - 1));
        if (character != 0) {
            icu::UnicodeString(character).toUTF8String(shown);
            index += end;
        } else if (static_cast<unsigned char>(text[index]) > ' ') {
            shown += text[index];
        } else if (!shown.empty() && shown.back() != ' ') {
            shown += ' ';
        }
    }
}

std::size_t span_in(std::string_view tag, std::string_view attribute) {
    const std::size_t digits = tag.find_first_of("0123456789", tag.find(attribute));
    std::size_t span = 1;
    if (digits != std::string_view::npos) {
        std::from_chars(tag.data() + digits, tag.data() + tag.size(), span);
    }
    return std::clamp<std::size_t>(span, 1, most_columns);
}

class HtmlTableReader {
public:
    void take_text(std::string_view text) {
        if (!is_hidden_) {
            append_shown(is_in_cell_ ? row_.back().text : page_.text, text);
        }
    }

    /// `tag` is what stands between the angle brackets, in lower case.
    void take_tag(std::string_view tag) {
        const std::string_view name = tag.substr(0, tag.find_first_of(" \t\r\n/", 1));
        if (name == "td" || name == "th") {
            row_.push_back({"", name == "th", span_in(tag, "colspan"), span_in(tag, "rowspan")});
            is_in_cell_ = true;
        } else if (name == "/td" || name == "/th") {
            is_in_cell_ = false;
        } else if (name == "table") {
            row_.clear();
            is_in_cell_ = false;
        } else if (name == "tr" || name == "/tr" || name == "/table") {
            end_row();
        } else if (name == "script" || name == "style" || name == "title") {
            is_hidden_ = true;
        } else if (name == "/script" || name == "/style" || name == "/title") {
            is_hidden_ = false;
        } else if (name == "br" || name == "p" || name == "div") {
            take_text(" ");
        }
    }

    HtmlPage finish() {
        end_row();
        return std::move(page_);
    }

private:
    void end_row() {
        if (!row_.empty()) {
            page_.rows.push_back(std::exchange(row_, {}));
        }
        is_in_cell_ = false;
    }

    HtmlPage page_;
    HtmlRow row_;
    bool is_in_cell_ = false;
    bool is_hidden_ = false;
};

}  // namespace

HtmlPage read_html_tables(std::string_view html) {
    HtmlTableReader reader;
    while (!html.empty()) {
        const std::size_t start = std::min(html.find('<'), html.size());
        reader.take_text(html.substr(0, start));
        html.remove_prefix(start);
        if (html.size() < 2) {
            break;
        }
        // A sign that no name follows is plain text, as in "< 5".
        if (std::isalpha(static_cast<unsigned char>(html[1])) == 0 &&
            std::string_view("/!?").find(html[1]) == std::string_view::npos) {
            reader.take_text("<");
            html.remove_prefix(1);
            continue;
        }
        const std::string_view closer = html.starts_with("<!--") ? "-->" : ">";
        const std::size_t end = html.find(closer);
        if (end == std::string_view::npos) {
            break;
        }
        reader.take_tag(ascii_lower(html.substr(1, end - 1)));
        html.remove_prefix(end + closer.size());
    }
    return reader.finish();
}

}  // namespace didban::files
