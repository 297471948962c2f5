#include "decode/logs/document_splitter.hpp"

#include "decode/limits.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

/// A logger's "[12:00:01]" before a sentence is no array of messages.
bool starts_document(std::string_view text) {
    if (!text.starts_with('[')) {
        return text.starts_with('{');
    }
    const std::string_view rest = trim(text.substr(1));
    return rest.empty() || rest.find_first_of("{[]") == 0;
}

}  // namespace

bool DocumentSplitter::read(std::string_view line, std::size_t number) {
    // A new message starts here, so a document that was cut short must not swallow it.
    if (depth_ > 0 && line.find_first_of("{$!\\") == 0) {
        const bool awaits_value =
            brackets_.ends_with('[') || (trim(document_).ends_with(':') && trim(line) == "{");
        if (line.front() != '{' || !awaits_value) {
            finish();
        }
    }
    line = trim(line);
    if (depth_ == 0 && !starts_document(line)) {
        return false;
    }
    while (!line.empty()) {
        first_line_ = depth_ == 0 ? number : first_line_;
        const std::size_t size = depth_ > 0 || starts_document(line) ? scan(line) : line.size();
        if (document_.size() <= max_message_bytes) {
            document_.append(line.substr(0, size)).append(depth_ > 0 ? "\n" : "");
        }
        line = trim(line.substr(size));
        if (depth_ == 0) {
            finish();
            line = trim(line.substr(line.starts_with(',') ? 1 : 0));
        }
    }
    return true;
}

void DocumentSplitter::finish() {
    if (!document_.empty()) {
        visit_(document_, first_line_);
    }
    document_.clear();
    brackets_.clear();
    depth_ = 0;
}

std::size_t DocumentSplitter::scan(std::string_view text) {
    // A JSON string cannot span lines.
    bool quoted = false;
    for (std::size_t place = 0; place < text.size(); ++place) {
        const char letter = text[place];
        if (letter == '"') {
            quoted = !quoted;
        } else if (quoted) {
            place += letter == '\\' ? 1 : 0;
        } else if (letter == '{' || letter == '[') {
            brackets_.append(++depth_ <= max_json_depth ? 1 : 0, letter);
        } else if (letter == '}' || letter == ']') {
            brackets_.resize(std::min(--depth_, max_json_depth));
            if (depth_ == 0) {
                return place + 1;
            }
        }
    }
    return text.size();
}

}  // namespace didban::decode
