#include "files/readers/xml.hpp"

#include <expat.h>

#include "util/error.hpp"

namespace didban::files {
namespace {

constexpr std::size_t most_nested_elements = 100;

std::string_view without_prefix(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
        if (without_prefix(pair[0]) == name) {
            return pair[1];
        }
    }
    return "";
}

template <typename Work>
void XmlReader::guarded(void* reader, Work work) {
    XmlReader& self = *static_cast<XmlReader*>(reader);
    if (self.failure_) {
        return;
    }
    try {
        work(self);
    } catch (...) {
        self.failure_ = std::current_exception();
        XML_StopParser(self.parser_.get(), XML_FALSE);
    }
}

XmlReader::XmlReader() : parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    XML_SetUserData(parser_.get(), this);
    XML_SetStartElementHandler(parser_.get(), [](void* reader, const char* name, const char** attributes) {
        guarded(reader, [&](XmlReader& self) {
            if (self.open_.size() == most_nested_elements) {
                refuse("its elements are nested more than {} deep", most_nested_elements);
            }
            self.on_start(self.open_.emplace_back(without_prefix(name)), XmlAttributes(attributes));
            self.text_.clear();
        });
    });
    XML_SetEndElementHandler(parser_.get(), [](void* reader, const char*) {
        guarded(reader, [](XmlReader& self) {
            self.on_end(self.open_.back(), self.text_);
            self.open_.pop_back();
            self.text_.clear();
        });
    });
    XML_SetCharacterDataHandler(parser_.get(), [](void* reader, const char* text, int length) {
        guarded(reader, [&](XmlReader& self) { self.text_.append(text, length); });
    });
    XML_SetEntityDeclHandler(parser_.get(), [](void* reader, const char*, int, const char*, int, const char*,
                                               const char*, const char*, const char*) {
        guarded(reader, [](XmlReader&) { refuse("it declares XML entities, which are not read"); });
    });
}

XmlReader::~XmlReader() = default;

void XmlReader::feed(std::string_view bytes) {
    parse(bytes, false);
}

void XmlReader::finish() {
    parse("", true);
}

void XmlReader::parse(std::string_view bytes, bool is_last) {
    const XML_Status status =
        XML_Parse(parser_.get(), bytes.data(), static_cast<int>(bytes.size()), is_last ? 1 : 0);
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (status != XML_STATUS_OK) {
        refuse("its XML is damaged at line {}: {}", XML_GetCurrentLineNumber(parser_.get()),
               XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
}

std::string_view XmlReader::parent() const {
    return open_.size() < 2 ? std::string_view() : open_[open_.size() - 2];
}

}  // namespace didban::files
