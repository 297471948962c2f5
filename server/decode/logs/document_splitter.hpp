#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

namespace didban::decode {

/// Finds where each JSON document of a log ends. A line may hold several, and one may spread over many lines.
class DocumentSplitter {
public:
    /// Receives each document and the line on which it began. The document may be cut short, or too long.
    using Visit = std::function<void(std::string_view, std::size_t)>;

    explicit DocumentSplitter(Visit visit) : visit_(std::move(visit)) {}

    /// Returns false for a line that neither starts nor continues a document.
    bool read(std::string_view line, std::size_t number);

    /// Passes on a document that was never closed.
    void finish();

private:
    /// Returns how many bytes of the text belong to the open document.
    std::size_t scan(std::string_view text);

    Visit visit_;
    std::string document_;
    std::size_t first_line_ = 0;
    std::size_t depth_ = 0;
    /// The outermost of the brackets that are open.
    std::string brackets_;
};

}  // namespace didban::decode
