#include "checks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    didban::fuzz::fuzz_sentences("ais/coast", didban::fuzz::as_text(data, size));
    return 0;
}
