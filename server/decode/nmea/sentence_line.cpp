#include "decode/nmea/sentence_line.hpp"

#include "decode/measures.hpp"
#include "util/text.hpp"

namespace didban::decode {

void read_sentence_line(std::string_view line, std::size_t number, SentenceStreams streams,
                        std::optional<Time> received, Decoded& out) {
    line = trim(line);
    if (line.empty() || line.front() == '#') {
        return;
    }
    std::size_t start = sentence_start(line, 0);
    if (start == line.size()) {
        add_problem(out, fmt::format("line {}: not a sentence, which starts with $ or !", number));
    }
    for (std::size_t after_last = 0; start < line.size();) {
        const std::size_t next = sentence_start(line, start + 1);
        const std::string_view text = line.substr(start, next - start);
        try {
            const Sentence sentence(line.substr(after_last, start - after_last), text);
            if (sentence.is_ais() && streams.ais == nullptr) {
                refuse("AIS sentences belong on the topic ais/RECEIVER");
            }
            if (sentence.is_ais()) {
                streams.ais->read(sentence, received, out);
            } else if (streams.nmea != nullptr) {
                streams.nmea->read(sentence, received, out);
            }
        } catch (const InputError& error) {
            add_problem(out, fmt::format("line {}: {}", number, error.what()));
        }
        after_last = start;
        start = next;
    }
}

}  // namespace didban::decode
