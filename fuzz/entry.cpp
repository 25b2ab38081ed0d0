// libFuzzer's entry point, and what target.hpp gives every target.
#include "cli/scratch_folder.hpp"
#include "fuzz/target.hpp"

#include <cstdio>
#include <cstdlib>
#include <fstream>

namespace scoria::fuzz {

void expect(bool holds, const char* property) {
    if (!holds) {
        std::fprintf(stderr, "this does not hold: %s\n", property);
        std::abort();
    }
}

uint32_t takeNumber(Bytes& input, size_t sizeBytes) {
    uint32_t number = 0;
    for (size_t i = 0; i < sizeBytes && !input.empty(); ++i, input = input.subspan(1)) {
        number |= std::to_integer<uint32_t>(input[0]) << (8 * i);
    }
    return number;
}

const std::string& scratchFolder() {
    static const cli::ScratchFolder folder;
    return folder.path();
}

void writeScratchFile(const std::string& path, Bytes contents) {
    std::ofstream file(path, std::ios::binary);
    file.write(reinterpret_cast<const char*>(contents.data()), std::ssize(contents));
    expect(file.flush().good(), "a temporary file can be written");
}

} // namespace scoria::fuzz

extern "C" [[gnu::visibility("default")]] int LLVMFuzzerTestOneInput(const uint8_t* data, size_t sizeBytes) {
    scoria::fuzz::consume(std::as_bytes(std::span(data, sizeBytes)));
    return 0;
}
