#pragma once

#include <exception>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct XML_ParserStruct;

namespace didban::files {

/// The attributes of one element. Names are compared without their prefix.
class XmlAttributes {
public:
    explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

    /// Returns an empty text if there is no such attribute.
    std::string_view operator[](std::string_view name) const;

private:
    const char** pairs_;
};

/// Reads XML piece by piece with Expat, and calls the derived class for each element. Names come without
/// their prefix. A document that declares entities is refused, and nothing outside it is ever opened.
class XmlReader {
public:
    XmlReader();
    virtual ~XmlReader();
    XmlReader(const XmlReader&) = delete;
    XmlReader& operator=(const XmlReader&) = delete;

    /// These two throw InputError for a damaged document, and pass on whatever the derived class throws.
    void feed(std::string_view bytes);
    void finish();

protected:
    virtual void on_start(std::string_view /*name*/, const XmlAttributes& /*attributes*/) {}

    /// `text` is what stands between the last tag and this closing tag.
    virtual void on_end(std::string_view /*name*/, std::string_view /*text*/) {}

    /// Returns the name of the element that holds the present one.
    std::string_view parent() const;

    /// In on_start(), this returns what stands between the last tag and the present one.
    std::string_view text_before() const { return text_; }

private:
    void parse(std::string_view bytes, bool is_last);

    /// Runs one of Expat's callbacks. An exception must not pass through Expat, so it is kept for later.
    template <typename Work>
    static void guarded(void* reader, Work work);

    std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
    std::vector<std::string> open_;
    std::string text_;
    std::exception_ptr failure_;
};

}  // namespace didban::files
